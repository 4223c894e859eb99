// Command release writes a release to dist/. The same source and the same Go
// give the same bytes, in any folder and at any time.
package main

import (
	"crypto/sha256"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/version"
	"github.com/tabwire/tabwire/internal/client/install"
)

const (
	outputDir   = "dist"
	noticesFile = "THIRD-PARTY-NOTICES.txt"
)

// files maps slash-separated names to content.
type files map[string][]byte

func (f files) names() []string { return slices.Sorted(maps.Keys(f)) }

func main() {
	log.SetFlags(0)
	log.SetPrefix("release: ")
	chosen, err := chooseTargets(os.Args[1:])
	if err == nil {
		err = release(chosen)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func release(chosen []target) error {
	licence, err := os.ReadFile("LICENSE")
	if err != nil {
		return err
	}
	archives := files{}
	for _, browser := range []string{"chromium", "firefox"} {
		if archives[baseName(browser)+".zip"], err = packExtension(browser == "firefox", licence); err != nil {
			return err
		}
	}
	for _, t := range chosen {
		log.Printf("building %s", t)
		name, archive, err := packProgram(t, licence)
		if err != nil {
			return err
		}
		archives[name] = archive
	}
	return publish(archives)
}

func baseName(parts ...string) string {
	return "tabwire-" + version.Number + "-" + strings.Join(parts, "-")
}

// packExtension puts the manifest at the archive's root, where the stores look for it.
func packExtension(firefox bool, licence []byte) ([]byte, error) {
	content, err := install.Files(install.Options{Port: home.DefaultPort, Firefox: firefox, Store: true})
	if err != nil {
		return nil, err
	}
	content["LICENSE"] = licence
	if content[noticesFile], err = extensionNotices(); err != nil {
		return nil, err
	}
	return zipOf(content)
}

func packProgram(t target, licence []byte) (name string, archive []byte, err error) {
	program, err := t.build()
	if err != nil {
		return "", nil, err
	}
	notices, err := noticesFor(t)
	if err != nil {
		return "", nil, err
	}
	folder := baseName(t.system, t.arch)
	content := files{folder + "/" + t.programName(): program, folder + "/LICENSE": licence, folder + "/" + noticesFile: notices}
	if t.system == "windows" {
		archive, err = zipOf(content)
		return folder + ".zip", archive, err
	}
	archive, err = tarOf(content)
	return folder + ".tar.gz", archive, err
}

// publish replaces the last release, so that the checksums cover all that is in the folder.
func publish(archives files) error {
	if err := os.RemoveAll(outputDir); err != nil {
		return err
	}
	if err := os.Mkdir(outputDir, 0o755); err != nil {
		return err
	}
	var sums []byte
	for _, name := range archives.names() {
		if err := os.WriteFile(filepath.Join(outputDir, name), archives[name], 0o644); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archives[name]), name)
	}
	fmt.Printf("%s", sums)
	return os.WriteFile(filepath.Join(outputDir, "SHA256SUMS"), sums, 0o644)
}
