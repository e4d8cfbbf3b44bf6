package server

import (
	"embed"
	"net/http"
	"path"
)

//go:embed inspector
var inspector embed.FS

// mediaTypes are given here because Windows takes them from its registry, where
// scripts are often listed as plain text.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml",
}

// servePage serves a file of the inspector, if the request is for one.
func servePage(w http.ResponseWriter, req *http.Request) bool {
	name := req.URL.Path
	if name == "/" {
		name = "/index.html"
	}
	content, err := inspector.ReadFile("inspector" + name)
	if err != nil || req.Method != http.MethodGet && req.Method != http.MethodHead {
		return false
	}
	w.Header().Set("Content-Type", mediaTypes[path.Ext(name)])
	w.Header().Set("Content-Security-Policy", contentPolicy)
	w.Header().Set("Cache-Control", "no-cache")
	_, _ = w.Write(content) // If the caller has gone, there is nobody to tell.
	return true
}
