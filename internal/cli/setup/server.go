package setup

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/sites"
)

const serverName = "tabwire"

// A server is how an MCP client starts tabwire.
type server struct {
	Type    string            `json:"type,omitempty"`
	Command string            `json:"command"`
	Args    []string          `json:"args"`
	Env     map[string]string `json:"env,omitempty"`
}

func (g Guide) serverFor(served []*sites.Site) (server, error) {
	program, err := ownPath()
	if strings.Contains(program, "go-build") {
		terminal.Say(g.Stderr, `This copy of tabwire is a temporary one from "go run". Install it, and run setup again for a path that lasts.`)
	}
	s := server{Command: program, Args: []string{"mcp"}, Env: locatingVariables(g.Dirs)}
	for _, site := range served {
		s.Args = append(s.Args, site.Name)
	}
	return s, err
}

// ownPath prefers the path that the user ran: a package manager's link outlasts
// an upgrade, and the file behind it does not.
func ownPath() (string, error) {
	actual, err := os.Executable()
	if err != nil {
		return "", err
	}
	ran, _ := exec.LookPath(os.Args[0])
	ranInfo, _ := os.Stat(ran)
	if actualInfo, _ := os.Stat(actual); os.SameFile(ranInfo, actualInfo) {
		return filepath.Abs(ran)
	}
	return actual, nil
}

// locatingVariables are those that lead to this port and these files. An MCP
// client does not pass on a shell's environment.
func locatingVariables(dirs home.Dirs) map[string]string {
	variables := map[string]string{}
	names := []string{"TABWIRE_PORT"}
	if os.Getenv("TABWIRE_HOME") != "" {
		variables["TABWIRE_HOME"] = dirs.Data
	} else {
		names = append(names, "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME")
	}
	for _, name := range names {
		if value := os.Getenv(name); value != "" {
			variables[name] = value
		}
	}
	return variables
}
