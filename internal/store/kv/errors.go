package kv

import "errors"

// The errors of stores. Package smem exports and documents them.
var (
	ErrInUse       = errors.New("the store is in use by another process")
	ErrNotStore    = errors.New("not an Evoke store")
	ErrDamaged     = errors.New("the store is damaged")
	ErrNewerFormat = errors.New("the store was made by a newer version of Evoke")
	ErrReadOnly    = errors.New("the store is open for reading only")
	ErrClosed      = errors.New("the store is closed")
	ErrUnavailable = errors.New("the database cannot be reached")
	ErrInDoubt     = errors.New("the database went away during a commit, which may or may not have happened")
)
