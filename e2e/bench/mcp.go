package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

type object = map[string]any

// contender is an MCP server, and the tool call with which it fetches 1 KB.
type contender struct {
	name      string
	command   func() *exec.Cmd
	tool      string
	arguments object
}

// peers returns the two tools as they come or, if hurried, with their waits for the page to settle turned off.
func (b *bench) peers(hurried bool) []contender {
	endpoint := fmt.Sprint("http://127.0.0.1:", b.browser.DebugPort())
	script := fmt.Sprintf("async () => (await fetch(%q, {cache: 'no-store'})).text()", b.url(small))
	node := func(program string, args ...string) func() *exec.Cmd {
		path, err := filepath.Abs(filepath.Join("e2e", "bench", "node_modules", ".bin", program))
		b.must(err)
		return func() *exec.Cmd {
			cmd := exec.Command("node", append([]string{path}, args...)...)
			cmd.Dir = b.TempDir()
			cmd.Env = append(os.Environ(), "CHROME_DEVTOOLS_MCP_NO_UPDATE_CHECKS=1", "CHROME_DEVTOOLS_MCP_NO_USAGE_STATISTICS=1")
			return cmd
		}
	}
	playwright, evaluate := []string{"--cdp-endpoint", endpoint}, object{"function": script}
	if hurried {
		playwright = append(playwright, "--timeout-settle", "0", "--snapshot-mode", "none")
		evaluate["waitForStableDom"] = false
	}
	devtools := []string{"--browserUrl", endpoint, "--no-usage-statistics", "--no-performance-crux", "--no-page-id-routing"}
	return []contender{
		{"@playwright/mcp", node("playwright-mcp", playwright...), "browser_evaluate", object{"function": script}},
		{"chrome-devtools-mcp", node("chrome-devtools-mcp", devtools...), "evaluate_script", evaluate},
	}
}

func (b *bench) mcp() {
	// The peers work in the first tab, which must be on the site.
	b.browser.Open(b.site.URL("/"))
	var tabs struct {
		TargetInfos []struct{ TargetID, URL string }
	}
	b.browser.DevTools("Target.getTargets", nil).Decode(&tabs)
	for _, tab := range tabs.TargetInfos {
		if tab.URL == "about:blank" {
			b.browser.DevTools("Target.closeTarget", object{"targetId": tab.TargetID})
		}
	}
	ours := contender{"tabwire", func() *exec.Cmd { return b.Command("mcp", "shop.test") }, "http_fetch", object{"url": b.url(small)}}
	all := append([]contender{ours}, b.peers(false)...)

	var starts []func() float64
	for _, c := range all {
		starts = append(starts, func() float64 {
			var s *server
			milliseconds := millisecondsOf(func() { s = b.startServer(c) })
			s.Kill()
			return milliseconds
		})
	}
	started := interleave(starts...)
	called, memory, ownMemory := b.timeCalls(all)
	againstBest("One MCP tool call, with the other tools' default waits", "ms", all, called)
	againstBest("MCP start to tool list", "ms", all, started)
	againstBest("MCP server's resident memory", "MB", all, memory)
	againstBest("The same, without the program's files, which its processes share", "MB", all, ownMemory)
	all = append([]contender{ours}, b.peers(true)...)
	called, _, _ = b.timeCalls(all)
	againstBest("One MCP tool call, with the other tools' waits off", "ms", all, called)
}

func (b *bench) timeCalls(all []contender) (milliseconds, memory, ownMemory []series) {
	memory, ownMemory = make([]series, len(all)), make([]series, len(all))
	var calls []func() float64
	for i, c := range all {
		s := b.startServer(c)
		defer s.Kill()
		calls = append(calls, func() float64 {
			var times series
			for range 5 {
				var result string
				times = append(times, millisecondsOf(func() { result = s.call("tools/call", object{"name": c.tool, "arguments": c.arguments}) }))
				if !strings.Contains(result, string(block[:small])) {
					b.t.Fatalf("%s answered %.500s", c.name, result)
				}
			}
			memory[i] = append(memory[i], resident(s.PID()))
			ownMemory[i] = append(ownMemory[i], unshared(s.PID()))
			return times.median()
		})
	}
	return interleave(calls...), memory, ownMemory
}

// againstBest says how many times the better peer's figure is ours.
func againstBest(work, unit string, all []contender, results []series) {
	var peers []string
	var medians []float64
	for i, result := range results[1:] {
		peers, medians = append(peers, all[i+1].name+" "+result.in(unit)), append(medians, result.median())
	}
	ratio := slices.Min(medians) / results[0].median()
	row(work, results[0].in(unit), strings.Join(peers, ", "), figure(ratio)+"× less")
}

// server is a running contender that has listed its tools.
type server struct {
	*rig.Process
	bench  *bench
	output *bufio.Reader
	lastID int
}

func (b *bench) startServer(c contender) *server {
	output, input, err := os.Pipe()
	b.must(err)
	b.t.Cleanup(func() { output.Close() })
	cmd := c.command()
	cmd.Stdout = input
	s := &server{Process: b.StartCommand(cmd), bench: b, output: bufio.NewReader(output)}
	b.must(input.Close())
	s.call("initialize", object{"protocolVersion": "2025-06-18", "capabilities": object{}, "clientInfo": object{"name": "bench", "version": "1"}})
	s.write(object{"method": "notifications/initialized"})
	if tools := s.call("tools/list", object{}); !strings.Contains(tools, c.tool) {
		b.t.Fatalf("%s lists %.500s", c.name, tools)
	}
	return s
}

func (s *server) write(message object) {
	message["jsonrpc"] = "2.0"
	s.bench.must(json.NewEncoder(s.Stdin).Encode(message))
}

func (s *server) call(method string, params object) (answer string) {
	s.lastID++
	s.write(object{"id": s.lastID, "method": method, "params": params})
	for {
		line, err := s.output.ReadBytes('\n')
		s.bench.must(err)
		var message struct {
			ID     int
			Method string
		}
		if json.Unmarshal(line, &message) == nil && message.ID == s.lastID && message.Method == "" {
			return string(line)
		}
	}
}
