package bridge

import (
	"testing"

	"github.com/tabwire/tabwire/internal/dev/fakebrowser"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestTheFirstStatusWaitsForKnownBrowsersToFindTheHost(t *testing.T) {
	for name, approving := range map[string]int{"one has approved the site": 1, "both have": 2} {
		t.Run(name, func(t *testing.T) {
			s := newScene(t)
			keys, _ := s.client.store.EnsureKeys(t.Context(), s.client.name)
			browsers := []*fakebrowser.Browser{s.approvingBrowser(), s.approvingBrowser()}
			for i, b := range browsers {
				err := s.client.store.AddBrowser(t.Context(), b.Hello.ID, b.Hello.Name)
				if err == nil && i < approving {
					err = s.client.store.RecordApproval(t.Context(), b.Hello.ID, b.Hello.Name, keys.Fingerprint())
				}
				if err != nil {
					t.Fatal(err)
				}
			}
			var status Status
			asked := inBackground(func() (err error) {
				status, err = s.client.Status(t.Context())
				return err
			})
			s.awaitHosting()
			for i, b := range browsers {
				s.connect(b)
				testkit.Eventually(t, "the client sees the browser", func() bool {
					view, _ := s.client.link.Watch()
					return len(view.Browsers) > i
				})
			}
			err := within(t, asked)
			if len(status.Browsers) != 2 || !status.Browsers[0].Connected || !status.Browsers[1].Connected || (err == nil) != (approving == 1) {
				t.Errorf("got %+v, %v", status.Browsers, err)
			}
		})
	}
}
