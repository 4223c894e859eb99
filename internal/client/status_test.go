package client

import (
	"testing"
	"time"

	"github.com/tabwire/tabwire/internal/dev/fakebrowser"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestTheFirstStatusWaitsForKnownBrowsersToFindTheHost(t *testing.T) {
	for name, approving := range map[string]int{"one has approved the site": 1, "both have": 2} {
		t.Run(name, func(t *testing.T) {
			var status Status
			var err error
			// Status waits only a second for a browser, so a round in which the machine stalls for longer shows nothing.
			testkit.Eventually(t, "both browsers connect within a second", func() bool {
				var took time.Duration
				status, took, err = statusWhileTwoBrowsersConnect(newScene(t), approving)
				return took < time.Second
			})
			if len(status.Browsers) != 2 || !status.Browsers[0].Connected || !status.Browsers[1].Connected || (err == nil) != (approving == 1) {
				t.Errorf("got %+v, %v", status.Browsers, err)
			}
		})
	}
}

// statusWhileTwoBrowsersConnect also returns how long it took until the client saw both.
func statusWhileTwoBrowsersConnect(s *scene, approving int) (status Status, took time.Duration, err error) {
	keys, _ := s.client.store.EnsureKeys(s.Context(), s.client.name)
	browsers := []*fakebrowser.Browser{s.approvingBrowser(), s.approvingBrowser()}
	for i, b := range browsers {
		err := s.client.store.AddBrowser(s.Context(), b.Hello.ID, b.Hello.Name)
		if err == nil && i < approving {
			err = s.client.store.RecordApproval(s.Context(), b.Hello.ID, b.Hello.Name, keys.Fingerprint())
		}
		if err != nil {
			s.Fatal(err)
		}
	}
	start := time.Now()
	asked := inBackground(func() (err error) {
		status, err = s.client.Status(s.Context())
		return err
	})
	s.awaitHosting()
	for i, b := range browsers {
		s.connect(b)
		testkit.Eventually(s, "the client sees the browser", func() bool {
			view, _ := s.client.link.Watch()
			return len(view.Browsers) > i
		})
	}
	took = time.Since(start)
	err = within(s.T, asked)
	return status, took, err
}
