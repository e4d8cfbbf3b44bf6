//go:build !linux

package file

const canAdvise = false

func resident([]byte) bool { return true }

func advise([]byte) {}
