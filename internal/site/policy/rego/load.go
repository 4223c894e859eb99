package rego

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/util"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	maxFileSize = 4 << 20
	maxDepth    = 16 // also ends a loop of links
)

// files is what a source holds.
type files struct {
	capabilities *ast.Capabilities
	modules      map[string]*ast.Module
	data         map[string]any
}

func load(path string, capabilities *ast.Capabilities) (*files, error) {
	f := &files{capabilities, map[string]*ast.Module{}, map[string]any{}}
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("the policy cannot be read: %w", err)
	}
	if !info.IsDir() {
		return f, f.addModule(path)
	}
	if err = f.addFolder(path, f.data, 0); err == nil && len(f.modules) == 0 {
		err = fmt.Errorf("%s holds no .rego file", path)
	}
	return f, err
}

// addFolder puts JSON and YAML files under data at their folder's path, as
// `opa run` does. Left out, a list of what to refuse would refuse nothing.
func (f *files) addFolder(folder string, data map[string]any, depth int) error {
	if depth > maxDepth {
		return fmt.Errorf("%s lies more than %d folders deep", folder, maxDepth)
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return fmt.Errorf("the policy cannot be read: %w", err)
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		if err := f.addEntry(filepath.Join(folder, entry.Name()), data, depth); err != nil {
			return err
		}
	}
	return nil
}

func (f *files) addEntry(path string, data map[string]any, depth int) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		below := map[string]any{}
		if err := f.addFolder(path, below, depth+1); err != nil || len(below) == 0 {
			return err
		}
		return merge(path, data, map[string]any{filepath.Base(path): below})
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".rego":
		return f.addModule(path)
	case ".json", ".yaml", ".yml":
		text, err := readText(path)
		if err != nil {
			return err
		}
		var document map[string]any
		if err := util.Unmarshal([]byte(text), &document); err != nil {
			return fmt.Errorf("%s is not a JSON or YAML object: %w", path, err)
		}
		return merge(path, data, document)
	}
	return nil
}

func merge(path string, data, more map[string]any) error {
	for key, value := range more {
		if _, taken := data[key]; taken {
			return fmt.Errorf("%s: another file or folder beside it also defines %q", path, key)
		}
		data[key] = value
	}
	return nil
}

func (f *files) addModule(path string) error {
	text, err := readText(path)
	if err != nil {
		return err
	}
	module, err := ast.ParseModuleWithOpts(path, text, ast.ParserOptions{Capabilities: f.capabilities, RegoVersion: ast.RegoV1})
	if err != nil {
		return describe(path, err)
	}
	f.modules[path] = module
	return nil
}

// readText takes a file as editors save it: UTF-8 or, by its mark, UTF-16, with any line ends.
func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("the policy cannot be read: %w", err)
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), maxFileSize+1))
	if err == nil && len(data) > maxFileSize {
		err = errors.New("it is larger than 4 MiB")
	}
	if err != nil {
		return "", fmt.Errorf("%s cannot be read: %w", path, err)
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)), nil
}
