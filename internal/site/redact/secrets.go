// Package redact masks known secrets in text and in streams.
package redact

import (
	"slices"
	"sync"
)

// Mask stands where a secret was.
const Mask = "***REDACTED***"

// remembered bounds a process that renews tokens for months. A secret in use is
// added again with each request, so only long-dead tokens are forgotten.
const remembered = 256

// Secrets is the values to mask. The zero value is empty, and safe for concurrent use.
type Secrets struct {
	mu      sync.Mutex
	values  []string // least recently added first
	matcher *matcher // nil until needed, and after a change
}

// Add masks values in whatever is started from now on.
func (s *Secrets) Add(values ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, value := range values {
		if value == "" {
			continue
		}
		if i := slices.Index(s.values, value); i >= 0 {
			s.values = slices.Delete(s.values, i, i+1)
		} else {
			s.matcher = nil
		}
		s.values = append(s.values, value)
	}
	s.values = s.values[max(0, len(s.values)-remembered):]
}

// Empty reports whether there is nothing to mask.
func (s *Secrets) Empty() bool { return len(s.current().secrets) == 0 }

// String returns text with the secrets masked.
func (s *Secrets) String(text string) string {
	m := s.current()
	if len(m.secrets) == 0 {
		return text
	}
	masked, _ := m.mask(make([]byte, 0, len(text)), []byte(text), withMask, true)
	return string(masked)
}

// LongestEcho is the most bytes that an echo of one of the secrets is taken to have.
func (s *Secrets) LongestEcho() int64 {
	const perChar = 128 // %41 has 81 bytes when all of it is escaped three more times.
	longest := 0
	for _, known := range s.current().secrets {
		longest = max(longest, len(known.chars))
	}
	return int64(longest) * perChar
}

func (s *Secrets) current() *matcher {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.matcher == nil {
		s.matcher = newMatcher(s.values)
	}
	return s.matcher
}
