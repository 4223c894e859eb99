package e2e

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestMCPListsToolsWithNoBrowserAndNoPort(t *testing.T) {
	r := rig.New(t)
	c := mcpclient.Start(t, r, "shop.test", "wiki.test")
	c.WantIn(c.Instructions, "shop.test", "wiki.test")
	c.WantEffects(map[string]string{
		"http_fetch": "read", "http_request": "destructive", "submit_form": "destructive",
		"read_more": "read", "status": "read", "request_authority": "write",
	})
	listener, err := net.Listen("tcp4", fmt.Sprint("127.0.0.1:", r.Port))
	if err != nil {
		t.Fatalf("the port is no longer free: %v", err)
	}
	listener.Close()
	if files, _ := os.ReadDir(r.Home); len(files) > 0 {
		t.Errorf("it wrote %v", files)
	}
	c.Failure(c.Start("http_fetch", mcpclient.Args{"url": "http://shop.test/"}), "no_browser")
	c.WantIn(c.Text(c.Start("status", nil)), "no_browser")
	c.CloseStdin()
}

func TestMCPCancelsAndExitsMidFetch(t *testing.T) {
	const held = 8 // More than mcp-go runs at once by default.
	var aborted atomic.Int32
	r, b := rig.Shared(t)
	site := r.ServeTLS("shop.test", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, "%2000s", "start")
		if r.URL.Path == "/slow" {
			w.(http.Flusher).Flush()
			<-r.Context().Done()
			aborted.Add(1)
		}
	}))
	c := mcpclient.Start(t, r, "shop.test")
	c.Pair(b, rig.Ask, "http_fetch", mcpclient.Args{"url": site.URL("/")})

	var last int
	for i := range held {
		last = c.Start("http_fetch", mcpclient.Args{"url": site.URL(fmt.Sprint("/slow?", i))})
	}
	r.Until("the calls to run side by side", func() bool { return site.Count("/slow") == held })
	c.Send(mcpclient.Args{"id": last, "cancel": true})
	r.Until("the cancelled fetch to be aborted", func() bool { return aborted.Load() > 0 })
	c.Fetch(site.URL("/"))
	if got := aborted.Load(); got != 1 {
		t.Errorf("cancelling one call aborted %d", got)
	}

	c.CloseStdin()
	r.Until("the other fetches to be aborted", func() bool { return aborted.Load() == held })
}

func TestMCPServersOutliveTheOneThatHosts(t *testing.T) {
	r := rig.New(t)
	site := r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, r.URL.Path) }))
	b := r.Browser()
	b.PairCommand(rig.Ask, "shop.test")
	var clients []*mcpclient.Client
	for range 5 {
		clients = append(clients, mcpclient.Launch(t, r, r.Binary(), "mcp", "shop.test"))
	}
	for _, c := range clients {
		c.Ready()
	}
	eachGetsItsOwn := func(round string) {
		t.Helper()
		const calls = 10
		path := func(c *mcpclient.Client, id int) string { return fmt.Sprintf("/%s/%d/%d", round, c.PID, id) }
		for range calls {
			for _, c := range clients {
				c.Start("http_fetch", mcpclient.Args{"url": site.URL(path(c, c.LastID+1))})
			}
		}
		for _, c := range clients {
			for id := c.LastID - calls + 1; id <= c.LastID; id++ {
				if _, got := c.Page(id); got != path(c, id) {
					t.Errorf("asked for %s and got %s", path(c, id), got)
				}
			}
		}
	}
	eachGetsItsOwn("before")

	var status struct {
		Sites []struct {
			HostPID int `json:"host_pid"`
		}
	}
	if err := json.Unmarshal([]byte(clients[0].Text(clients[0].Start("status", nil))), &status); err != nil {
		t.Fatal(err)
	}
	host := slices.IndexFunc(clients, func(c *mcpclient.Client) bool { return c.PID == status.Sites[0].HostPID })
	if host < 0 {
		t.Fatalf("none of the servers hosts: %+v", status)
	}
	clients[host].CloseStdin()
	clients = slices.Delete(clients, host, host+1)
	eachGetsItsOwn("after")
}
