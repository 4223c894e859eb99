package sites

import (
	"bytes"
	"encoding/json"
	"time"

	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/protocol"
)

// retirement is long enough for a call that was under way to get its approval and its answer.
const retirement = 2 * protocol.CardLifetime

// Reopen returns the site for a changed config, and makes it the one of that name. If only its
// tools have changed, that is the site as it was. Otherwise the old one is closed a while later.
func (s *Set) Reopen(name string, cfg *config.Site) (*Site, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	old := s.opened[name]
	if old != nil && bytes.Equal(withoutTools(old.Config), withoutTools(cfg)) {
		return old, nil
	}
	site, err := s.newRouted(name, cfg)
	if err != nil {
		return nil, err
	}
	s.opened[name] = site
	if old != nil {
		s.retired[old] = time.AfterFunc(retirement, func() { s.closeRetired(old) })
	}
	return site, nil
}

func (s *Set) closeRetired(site *Site) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.retired[site] != nil {
		delete(s.retired, site)
		_ = site.Close() // Nobody is left to tell.
	}
}

func withoutTools(cfg *config.Site) []byte {
	rest := *cfg
	rest.Tools = nil
	encoded, _ := json.Marshal(rest) // It holds only text, numbers and lists.
	return encoded
}
