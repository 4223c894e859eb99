package main

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"runtime/pprof"
	"slices"
	"strings"
)

// profiled runs part and, with -profile, says which processes and which of the extension's functions took the time.
func (b *bench) profiled(part func()) {
	if !*profile {
		part()
		return
	}
	file, err := os.Create(filepath.Join(os.TempDir(), "tabwire-bench.pprof"))
	b.must(err)
	defer file.Close()
	b.must(pprof.StartCPUProfile(file))
	worker := b.browser.DebugWorker()
	worker.DevTools("Profiler.enable", nil)
	worker.DevTools("Profiler.start", nil)
	before := b.cpuByProcess(b.browser)

	part()

	seconds := b.cpuByProcess(b.browser)
	pprof.StopCPUProfile()
	var recorded struct {
		Profile struct {
			Nodes []struct {
				HitCount  float64
				CallFrame struct{ FunctionName, URL string }
			}
		}
	}
	worker.DevTools("Profiler.stop", nil).Decode(&recorded)
	for name := range seconds {
		seconds[name] -= before[name]
	}
	hits := map[string]float64{}
	for _, node := range recorded.Profile.Nodes {
		if frame := node.CallFrame; frame.FunctionName != "(idle)" {
			hits[strings.TrimSuffix(frame.FunctionName+" "+path.Base(frame.URL), " .")] += node.HitCount
		}
	}
	b.t.Logf("CPU by process: %s\nThe extension's thread: %s\nGo: go tool pprof %s", shares(seconds), shares(hits), file.Name())
}

func shares(amounts map[string]float64) string {
	total := 0.0
	for _, amount := range amounts {
		total += amount
	}
	names := slices.SortedFunc(maps.Keys(amounts), func(a, b string) int { return cmp.Compare(amounts[b], amounts[a]) })
	var parts []string
	for _, name := range names[:min(len(names), 16)] {
		parts = append(parts, fmt.Sprintf("%s %.0f%%", name, amounts[name]/total*100))
	}
	return strings.Join(parts, ", ")
}
