// Package mcpclient drives an MCP server with the official TypeScript client, which runs in Node.
package mcpclient

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

// Client is the official TypeScript client, connected to one server.
type Client struct {
	Result     // what the server said of itself
	LastID int // that of the latest call

	t    *testing.T
	rig  *rig.Rig
	node *rig.Process

	events  []Event
	decoded int // how many bytes of the output
}

// Args are the arguments of a tool.
type Args = map[string]any

// Event is one line of output from testdata/driver.js.
type Event struct {
	ID              int
	Progress, Fault string
	Result          *Result
	ToolsChanged    bool
}

// Result is the outcome of a call, of connecting, or of closing stdin. Each fills its own group of fields.
type Result struct {
	Content  []struct{ Type, Text, Data, MimeType string }
	IsError  bool
	Rejected string

	Instructions string
	PID          int
	Tools        []Tool

	Exit int
	MS   float64
}

type Tool struct {
	Name, Title string
	Annotations struct{ ReadOnlyHint, DestructiveHint bool }
}

// Head is the JSON that comes before a fetched body.
type Head struct {
	Status      int
	URL         string
	TotalLength int    `json:"total_length"`
	UserNote    string `json:"user_note"`
	Hint        string
	Pairing     string
	More        Args
}

// Start runs `tabwire mcp` with args, and waits until it has listed its tools.
func Start(t *testing.T, r *rig.Rig, args ...string) *Client {
	t.Helper()
	return Launch(t, r, r.Binary(), append([]string{"mcp"}, args...)...).Ready()
}

// Launch runs any server. Call [Client.Ready] before the rest.
func Launch(t *testing.T, r *rig.Rig, program string, args ...string) *Client {
	t.Helper()
	driver := filepath.Join(testkit.Root(t), "e2e", "internal", "mcpclient", "testdata", "driver.js")
	node := exec.Command("node", append([]string{driver, program}, args...)...)
	c := &Client{t: t, rig: r, node: r.StartCommand(node)}
	t.Cleanup(func() {
		for _, event := range c.Events() {
			if event.Fault != "" {
				t.Errorf("the client saw a fault: %s", event.Fault)
			}
		}
	})
	return c
}

// Ready waits until the server has listed its tools.
func (c *Client) Ready() *Client {
	c.t.Helper()
	c.Result = c.Wait(0)
	return c
}

// Events returns all events so far. It decodes each line only once, since a long test asks thousands of times.
func (c *Client) Events() []Event {
	for line := range strings.Lines(c.node.Stdout()[c.decoded:]) {
		if !strings.HasSuffix(line, "\n") {
			break
		}
		c.decoded += len(line)
		var event Event
		if json.Unmarshal([]byte(line), &event) == nil {
			c.events = append(c.events, event)
		}
	}
	return c.events
}

func (c *Client) Send(command Args) {
	c.t.Helper()
	if err := json.NewEncoder(c.node.Stdin).Encode(command); err != nil {
		c.t.Fatal(err)
	}
}

// Start calls a tool without waiting. Give the ID to Wait, Page, Text or Failure.
func (c *Client) Start(tool string, args Args) (id int) {
	c.t.Helper()
	c.LastID++
	c.Send(Args{"id": c.LastID, "tool": tool, "args": args})
	return c.LastID
}

func (c *Client) Await(what string, match func(Event) bool) (found Event) {
	c.t.Helper()
	c.rig.Until(what, func() bool {
		for _, found = range c.Events() {
			if match(found) {
				return true
			}
		}
		return false
	})
	return found
}

func (c *Client) Wait(id int) Result {
	c.t.Helper()
	return *c.Await("an MCP result", func(e Event) bool { return e.ID == id && e.Result != nil }).Result
}

// CloseStdin checks that the server then exits with status 0.
func (c *Client) CloseStdin() {
	c.t.Helper()
	ended := c.Wait(c.Start("", nil))
	c.t.Logf("the server ended %.0f ms after its stdin closed", ended.MS)
	if ended.Exit != 0 {
		c.t.Errorf("the server's exit status is %d", ended.Exit)
	}
}

// Page waits for a result of two blocks, or of one if the body is empty, and returns them.
func (c *Client) Page(id int) (head Head, body string) {
	c.t.Helper()
	result := c.Wait(id)
	if result.IsError || len(result.Content) == 0 || len(result.Content) > 2 || json.Unmarshal([]byte(result.Content[0].Text), &head) != nil {
		c.t.Fatalf("got %+v, want JSON and then a body", result)
	}
	if len(result.Content) == 1 {
		return head, ""
	}
	return head, result.Content[1].Text
}

func (c *Client) Fetch(url string) (Head, string) {
	c.t.Helper()
	return c.Page(c.Start("http_fetch", Args{"url": url}))
}

// Text waits for a result that is no error, and returns its first block.
func (c *Client) Text(id int) string {
	c.t.Helper()
	result := c.Wait(id)
	if result.IsError || len(result.Content) == 0 {
		c.t.Fatalf("got %+v, want a result", result)
	}
	return result.Content[0].Text
}

// Failure waits for an error with that code and a remedy, and returns its text.
func (c *Client) Failure(id int, code string) string {
	c.t.Helper()
	result := c.Wait(id)
	if !result.IsError || !strings.HasPrefix(result.Content[0].Text, code+": ") || !strings.Contains(result.Content[0].Text, "\n") {
		c.t.Fatalf("got %+v, want %s and a remedy", result, code)
	}
	return result.Content[0].Text
}

// Pair makes a first call, and approves the card whose code that gives.
func (c *Client) Pair(b *rig.Browser, modes rig.Modes, tool string, args Args) {
	c.t.Helper()
	b.Approve(c.PairCodeIn(c.Failure(c.Start(tool, args), "pairing_required")), modes)
}

func (c *Client) PairCodeIn(text string) string {
	c.t.Helper()
	code := regexp.MustCompile(rig.PairCode).FindString(text)
	if code == "" {
		c.t.Fatalf("%q has no pair code", text)
	}
	return code
}

func (c *Client) WantIn(text string, parts ...string) {
	c.t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			c.t.Errorf("%.1000q lacks %q", text, part)
		}
	}
}

// WantEffects checks that the server has exactly these tools, with these annotations.
func (c *Client) WantEffects(want map[string]string) {
	c.t.Helper()
	effects := map[[2]bool]string{{true, false}: "read", {false, false}: "write", {false, true}: "destructive"}
	for _, tool := range c.Tools {
		if got := effects[[2]bool{tool.Annotations.ReadOnlyHint, tool.Annotations.DestructiveHint}]; got != want[tool.Name] {
			c.t.Errorf("%s is annotated as %q, want %q", tool.Name, got, want[tool.Name])
		}
	}
	if len(c.Tools) != len(want) {
		c.t.Errorf("got the tools %+v, want %v", c.Tools, want)
	}
}
