package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// guarded lets a request through only if it is the user's own, and not one that
// a web page made their browser send. A public handler needs no token.
func (s *Server) guarded(public bool, next http.Handler) http.Handler {
	token := sha256.Sum256([]byte(s.config.Token))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		switch {
		case !s.answersTo(r.Host):
			s.refuse(w, failf(codeForbidden, "this server does not answer to the name %q; see --allow-host", r.Host))
		case isFromAnotherSite(r) && (!public || r.Header.Get("Sec-Fetch-Mode") != "navigate"):
			s.refuse(w, failf(codeForbidden, "requests from other web pages are refused"))
		case !public && s.config.Token != "" && !presents(r, token):
			w.Header().Set("WWW-Authenticate", "Bearer")
			s.refuse(w, failf(codeUnauthorized, "send the server's token in the header Authorization: Bearer TOKEN"))
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func (s *Server) refuse(w http.ResponseWriter, f *failure) {
	s.refused.Add(1)
	writeFailure(w, f)
}

// answersTo checks a Host header. A page can point its own name at this machine,
// and so become the same origin, which is why names must be listed. It cannot do
// that with a number.
func (s *Server) answersTo(hostAndPort string) bool {
	host := hostOf(hostAndPort)
	if isLoopback(host) || slices.ContainsFunc(s.config.Hosts, func(h string) bool { return strings.EqualFold(hostOf(h), host) }) {
		return true
	}
	_, err := netip.ParseAddr(host)
	return err == nil && s.config.Token != ""
}

func hostOf(hostAndPort string) string {
	if host, _, err := net.SplitHostPort(hostAndPort); err == nil {
		return host
	}
	return strings.Trim(hostAndPort, "[]")
}

func isFromAnotherSite(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" && site != "same-origin" && site != "none" {
		return true
	}
	origin := r.Header.Get("Origin")
	if origin == "" {
		return false
	}
	u, err := url.Parse(origin)
	return err != nil || !strings.EqualFold(u.Host, r.Host)
}

// presents compares hashes, so that its time tells nothing of the token.
func presents(r *http.Request, token [sha256.Size]byte) bool {
	scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	sum := sha256.Sum256([]byte(strings.TrimSpace(given)))
	return strings.EqualFold(scheme, "Bearer") && subtle.ConstantTimeCompare(sum[:], token[:]) == 1
}

func isLocalhost(host string) bool { return strings.EqualFold(host, "localhost") }

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return err == nil && ip.IsLoopback() || isLocalhost(host)
}

func isPort(text string) bool {
	_, err := strconv.ParseUint(text, 10, 16)
	return err == nil
}

func isVisibleASCII(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return c <= ' ' || c > '~' })
}
