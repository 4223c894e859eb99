package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"time"
)

// fetchCommand runs `tabwire fetch`, and returns its time and the most memory that each process had meanwhile.
func (b *bench) fetchCommand(size int, watched ...int) (milliseconds float64, peaks []float64) {
	output, input, err := os.Pipe()
	b.must(err)
	defer output.Close()
	cmd := b.Command("fetch", b.url(size))
	cmd.Stdout = input
	milliseconds = millisecondsOf(func() {
		process := b.StartCommand(cmd)
		b.must(input.Close())
		stop := watchMemory(append([]int{process.PID()}, watched...))
		b.must(check(output, size))
		peaks = stop()
		if outcome := process.Wait(); outcome.Exit != 0 {
			b.t.Fatalf("%+v", outcome)
		}
	})
	return milliseconds, peaks
}

func (b *bench) size() {
	peaks := map[int]*[3]series{large: {}, huge: {}}
	download := func(size int) func() float64 {
		return func() float64 {
			milliseconds, peak := b.fetchCommand(size, b.host.PID(), b.extensionPID())
			for i := range peak {
				peaks[size][i] = append(peaks[size][i], peak[i])
			}
			return milliseconds / 1000
		}
	}
	results := interleave(download(huge), download(large))
	compare("1 GB download, time", "s", results[0], "100 MB", results[1])
	for i, process := range []string{"client", "host", "extension"} {
		compare("1 GB download, peak memory of the "+process, "MB", peaks[huge][i], "100 MB", peaks[large][i])
	}
}

func (b *bench) oneOff() {
	fetch := func() float64 {
		milliseconds, _ := b.fetchCommand(small)
		return milliseconds
	}
	row("One-off `tabwire fetch`, with a host running", interleave(fetch)[0].in("ms"), "", "")

	b.stopHost()
	defer b.startHost()
	afterPause := func() float64 {
		// Past the extension's quick probes for a host that has just left, to a random point between its slow ones.
		time.Sleep(2*time.Second + rand.N(time.Second))
		return fetch()
	}
	row("One-off `tabwire fetch`, with none", interleave(afterPause)[0].in("ms"), "", "")

	const idle = 30 * time.Second
	time.Sleep(5 * time.Second)
	before := b.cpuByProcess(b.browser)
	time.Sleep(idle)
	after := b.cpuByProcess(b.browser)
	share := func(name string) float64 { return (after[name] - before[name]) / idle.Seconds() * 100 }
	row("Idle CPU with no host, over 30 s", fmt.Sprintf("%.1f%% of a core in the extension", share("extension")),
		fmt.Sprintf("%.1f%% in the browser's main and network processes", share("browser")+share("network")), "")
}
