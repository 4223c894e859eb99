package setup

import (
	"encoding/json"
	"os/exec"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
)

var awkward = server{
	Command: `/home/Zoë O'Neil/$bin & "co"\🙂/tabwire`,
	Args:    []string{"mcp", "my shop", "[::1]:80"},
	Env:     map[string]string{"TABWIRE_HOME": "/home/Zoë O'Neil/*", "TABWIRE_PORT": "4000"},
}

func TestConfigSnippetsParseToTheSameServer(t *testing.T) {
	formats := map[string]struct {
		section string
		decode  func([]byte, any) error
	}{
		"Claude Desktop": {"mcpServers", json.Unmarshal},
		"Cursor":         {"mcpServers", json.Unmarshal},
		"VS Code":        {"servers", json.Unmarshal},
		"Codex":          {"mcp_servers", toml.Unmarshal},
	}
	for _, s := range snippets(awkward, "linux")[1:] {
		var file map[string]map[string]server
		err := formats[s.client].decode([]byte(s.text), &file)
		got := file[formats[s.client].section]["tabwire"]
		if got.Type = strings.TrimPrefix(got.Type, "stdio"); err != nil || !reflect.DeepEqual(got, awkward) {
			t.Errorf("%s: %v\n%s", s.client, err, s.text)
		}
	}
}

func TestTheClaudeCommandSurvivesAShell(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no POSIX shell")
	}
	output, err := exec.Command("sh", "-c", `claude() { printf '%s\n' "$@"; }; `+claudeCommand(awkward, "linux")).Output()
	want := slices.Concat([]string{
		"mcp", "add", "--env", "TABWIRE_HOME=/home/Zoë O'Neil/*", "--env", "TABWIRE_PORT=4000",
		"--transport", "stdio", "--scope", "user", "tabwire", "--", awkward.Command,
	}, awkward.Args)
	if got := strings.Split(strings.TrimSpace(string(output)), "\n"); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}
