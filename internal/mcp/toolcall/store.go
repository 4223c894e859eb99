package toolcall

import (
	"crypto/rand"
	"slices"
	"sync"
)

const (
	maxStoredResults = 64
	maxStoredBytes   = 64 << 20
)

// A store keeps the results that were used last.
type store struct {
	mu      sync.Mutex
	results []*result // the least recently used is first
	bytes   int
}

func (s *store) put(r *result) (id string) {
	r.id = rand.Text()[:10]
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.results) >= maxStoredResults || len(s.results) > 0 && s.bytes+len(r.text) > maxStoredBytes {
		s.bytes -= len(s.results[0].text)
		s.results = slices.Delete(s.results, 0, 1)
	}
	s.results = append(s.results, r)
	s.bytes += len(r.text)
	return r.id
}

func (s *store) get(id string) *result {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := slices.IndexFunc(s.results, func(r *result) bool { return r.id == id })
	if i < 0 {
		return nil
	}
	r := s.results[i]
	s.results = append(slices.Delete(s.results, i, i+1), r)
	return r
}
