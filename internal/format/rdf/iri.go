package rdf

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

var iriBytes = newClass(func(c byte) bool { return c > ' ' && !strings.ContainsRune("<>\"{}|^`\\", rune(c)) })

// IsIRI reports whether s is an absolute IRI that N-Triples can hold.
func IsIRI(s string) bool {
	for _, c := range []byte(s) {
		if !iriBytes[c] {
			return false
		}
	}
	return schemeEnd(s) > 0 && utf8.ValidString(s)
}

var language = regexp.MustCompile(`^@[a-zA-Z]+(-[a-zA-Z0-9]+)*$`)

// IsTag reports whether s may be the Tag of a literal that is not plain.
func IsTag(s string) bool { return language.MatchString(s) || IsIRI(s) }

// schemeEnd returns the length of an IRI's scheme and colon, or 0 if it is relative.
func schemeEnd(iri string) int {
	for i, c := range []byte(iri) {
		if c == ':' && i > 0 {
			return i + 1
		}
		if !isLetter(c) && (i == 0 || !isDigit(c) && c != '+' && c != '-' && c != '.') {
			break
		}
	}
	return 0
}

// cutAt splits s before the first of the given characters.
func cutAt(s, chars string) (before, from string) {
	if i := strings.IndexAny(s, chars); i >= 0 {
		return s[:i], s[i:]
	}
	return s, ""
}

// splitAuthority splits "//host/path" after the host.
func splitAuthority(s string) (authority, path string) {
	if !strings.HasPrefix(s, "//") {
		return "", s
	}
	host, path := cutAt(s[2:], "/")
	return s[:2+len(host)], path
}

// resolve makes ref absolute by section 5.2 of RFC 3986. Package net/url will
// not do: it rewrites escapes and non-ASCII letters, which changes an IRI.
func resolve(base, ref string) string {
	if schemeEnd(ref) > 0 {
		return ref
	}
	base, _ = cutAt(base, "#")
	if ref == "" || ref[0] == '#' {
		return base + ref
	}
	base, _ = cutAt(base, "?")
	if ref[0] == '?' {
		return base + ref
	}
	scheme := base[:schemeEnd(base)]
	authority, basePath := splitAuthority(base[len(scheme):])
	path, tail := cutAt(ref, "?#")
	switch {
	case strings.HasPrefix(path, "//"):
		authority, path = splitAuthority(path)
	case path[0] == '/':
	case authority != "" && basePath == "":
		path = "/" + path
	default:
		path = basePath[:strings.LastIndexByte(basePath, '/')+1] + path
	}
	return scheme + authority + removeDots(path) + tail
}

func removeDots(path string) string {
	rest, rooted := strings.CutPrefix(path, "/")
	segments := strings.Split(rest, "/")
	last := segments[len(segments)-1]
	kept := segments[:0]
	for _, segment := range segments {
		if segment == ".." {
			kept = kept[:max(0, len(kept)-1)]
		} else if segment != "." {
			kept = append(kept, segment)
		}
	}
	if last == "." || last == ".." {
		kept = append(kept, "")
	}
	if rooted {
		return "/" + strings.Join(kept, "/")
	}
	return strings.Join(kept, "/")
}

// escapeBytes writes each byte that is not in keep as %XX.
func escapeBytes(s string, keep *class) string {
	var out []byte
	done := 0
	for i, c := range []byte(s) {
		if !keep[c] {
			out, done = fmt.Appendf(append(out, s[done:i]...), "%%%02X", c), i+1
		}
	}
	if done == 0 {
		return s
	}
	return string(out) + s[done:]
}
