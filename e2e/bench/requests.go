package main

import (
	"bytes"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// timing is in milliseconds.
type timing struct {
	Each  series
	Total float64
}

func (t timing) perSecond() float64 { return float64(len(t.Each)) / t.Total * 1000 }

func (b *bench) send(client *http.Client, method, url string, body []byte, answerSize int) {
	request, err := http.NewRequest(method, url, bytes.NewReader(body))
	b.must(err)
	response, err := client.Do(request)
	b.must(err)
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		b.t.Fatalf("the site answered %s", response.Status)
	}
	b.must(check(response.Body, answerSize))
}

// getMany is the twin of the function in page.js. The clients take turns.
func (b *bench) getMany(size, count, atOnce int, clients ...*bridge.Client) timing {
	result := timing{Each: make(series, count)}
	var next atomic.Int64
	var workers sync.WaitGroup
	result.Total = millisecondsOf(func() {
		for range atOnce {
			workers.Go(func() {
				for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
					result.Each[i] = millisecondsOf(func() { b.send(clients[i%len(clients)].HTTPClient(), http.MethodGet, b.url(size), nil, size) })
				}
			})
		}
		workers.Wait()
	})
	return result
}

func (b *bench) pageGetMany(size, count, atOnce int) (result timing) {
	b.page.Wait(`typeof getMany === "function"`)
	b.page.Eval(`getMany`, size, count, atOnce).Decode(&result)
	return result
}

func (b *bench) againstPage(work, unit string, client *bridge.Client, size, count, atOnce int, figureOf func(timing) float64) {
	results := interleave(
		func() float64 { return figureOf(b.getMany(size, count, atOnce, client)) },
		func() float64 { return figureOf(b.pageGetMany(size, count, atOnce)) },
	)
	compare(work, unit, results[0], "page", results[1])
}

func medianTime(t timing) float64 { return t.Each.median() }

func (b *bench) smallRequests() {
	withHeaders := b.startBare(headerPermissions)
	defer withHeaders.browser.Kill()
	measure := func(work, unit string, count, atOnce int, figureOf func(timing) float64) {
		charged := func(who string, browser *rig.Browser, get func() timing) func() float64 {
			return b.charged(work+": "+who, browser, count, func() float64 { return figureOf(get()) })
		}
		others := []string{"page", "bare extension", "bare extension with headers"}
		results := interleave(
			charged("tabwire", b.browser, func() timing { return b.getMany(small, count, atOnce, b.client) }),
			charged(others[0], b.bare.browser, func() timing { return b.pageGetMany(small, count, atOnce) }),
			charged(others[1], b.bare.browser, func() timing { return b.bare.getSmall(count, atOnce) }),
			charged(others[2], withHeaders.browser, func() timing { return withHeaders.getSmall(count, atOnce) }),
		)
		for i, other := range others {
			compare(work, unit, results[0], other, results[i+1])
		}
	}
	measure("1 KB GET", "ms", 300, 1, medianTime)
	measure("32 requests in flight", "/s", 640, 32, timing.perSecond)

	// By default only six of them are at the site at once.
	site := shop
	site.MaxInFlight = 32
	client := b.Client(site)
	defer client.Close()
	b.againstPage("The same, with `max_in_flight = 32`", "/s", client, small, 640, 32, timing.perSecond)
}

func (b *bench) contention() {
	other := b.Client(shop)
	defer other.Close()
	whileDownloading := func(get func() timing) func() float64 {
		return func() float64 {
			var downloading atomic.Bool
			downloading.Store(true)
			go func() {
				defer downloading.Store(false)
				b.getMany(large, 2, 1, other)
			}()
			var times series
			for downloading.Load() {
				times = append(times, get().Each...)
			}
			return times.quantile(0.95)
		}
	}
	results := interleave(
		whileDownloading(func() timing { return b.getMany(small, 1, 1, b.client) }),
		whileDownloading(func() timing { return b.pageGetMany(small, 5, 1) }),
		func() float64 { return medianTime(b.getMany(small, 200, 1, b.client)) },
	)
	compare("1 KB GET while another client downloads, p95", "ms", results[0], "idle median", results[2])
	compare("The same", "ms", results[0], "the page's p95 meanwhile", results[1])
}

func (b *bench) manyClients() {
	const few, many = 20, 200
	var perClient series
	with := func(count int) func() float64 {
		return func() float64 {
			// A new host, since Go keeps the memory that earlier work has freed.
			b.stopHost()
			b.startHost()
			before := resident(b.host.PID())
			clients := make([]*bridge.Client, count)
			for i := range clients {
				clients[i] = b.Client(shop)
				defer clients[i].Close()
			}
			b.getMany(small, count, 1, clients...)
			if count == many {
				perClient = append(perClient, (resident(b.host.PID())-before)*1000/many)
			}
			return medianTime(b.getMany(small, 400, 1, clients...))
		}
	}
	results := interleave(with(many), with(few))
	compare(fmt.Sprintf("1 KB GET with %d clients", many), "ms", results[0], fmt.Sprint(few, " clients"), results[1])
	row("Host memory for each idle client", perClient.in("KB"), "", "")
}
