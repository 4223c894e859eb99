package rig

import (
	"fmt"
	"net/http"

	"github.com/tabwire/tabwire/protocol"
)

// Host runs `tabwire host`, and waits until each running browser of the rig has its link.
// A host that has had no browser for a few seconds makes a request fail at once.
func (r *Rig) Host() *Process {
	r.t.Helper()
	r.needOwnBrowser("Host")
	host := r.Start("host")
	host.WaitOutput("Hosting on")
	for _, b := range *r.browsers {
		if b.engine != nil {
			b.With(r).WaitConnected()
		}
	}
	return host
}

func (r *Rig) hasHost() bool {
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: Patience}
	answer, err := client.Get(fmt.Sprint("http://127.0.0.1:", r.Port, protocol.PingPath))
	return err == nil && answer.Body.Close() == nil
}
