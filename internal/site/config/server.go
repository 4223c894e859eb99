package config

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

func (f *file) checkServer(name string, server *Server) *problem {
	k := key{"servers", name}
	if p := checkName(k, name); p != nil {
		return p
	}
	if len(server.Command) == 0 || server.Command[0] == "" {
		return problemAt(k.with("command"), "a server needs a command").advise(`Add a line like command = ["notes-mcp", "--stdio"].`)
	}
	// A bare name is looked up in PATH, as a shell would.
	if program := server.Command[0]; filepath.Base(program) != program {
		server.Command[0] = f.resolve(program)
	}
	if p := checkVariables(k.with("env"), server.Env); p != nil {
		return p
	}
	for _, variable := range slices.Sorted(maps.Keys(server.Secrets)) {
		if p := checkSecret(k.with("secrets", variable), server.Secrets[variable]); p != nil {
			return p
		}
	}
	return checkVariables(k.with("secrets"), server.Secrets)
}

func checkVariables(k key, variables map[string]string) *problem {
	for _, name := range slices.Sorted(maps.Keys(variables)) {
		if name == "" || strings.ContainsAny(name, "=\x00") {
			return problemAt(k.with(name), "this is not the name of an environment variable")
		}
	}
	return nil
}
