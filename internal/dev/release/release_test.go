package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestExtensionArchivesAreStableAndFitForAStore(t *testing.T) {
	for _, firefox := range []bool{false, true} {
		first, err := packExtension(firefox, []byte("MIT"))
		if second, _ := packExtension(firefox, []byte("MIT")); err != nil || !bytes.Equal(first, second) {
			t.Fatalf("two archives differ, or %v", err)
		}
		archive, err := zip.NewReader(bytes.NewReader(first), int64(len(first)))
		if err != nil {
			t.Fatal(err)
		}
		for name, want := range map[string]string{
			"manifest.json": `"version"`, "tabwire.json": "37149", "background/main.js": "import", "LICENSE": "MIT", noticesFile: "Mozilla Public License Version 2.0",
		} {
			if got, err := fs.ReadFile(archive, name); !strings.Contains(string(got), want) {
				t.Errorf("%s lacks %s: %v", name, want, err)
			}
		}
		manifest, _ := fs.ReadFile(archive, "manifest.json")
		if bytes.Contains(manifest, []byte(`"key"`)) || bytes.Contains(manifest, []byte("gecko")) != firefox {
			t.Errorf("the manifest is %s", manifest)
		}
	}
}

func TestNoticesCoverWhatEachSystemLinks(t *testing.T) {
	t.Chdir(testkit.Root(t))
	for system, own := range map[string]string{"linux": "godbus/dbus", "darwin": "shellescape/LICENSE", "windows": "danieljoos/wincred"} {
		notices, err := noticesFor(target{system, "amd64"})
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range []string{
			own, "The Go Authors", "open-policy-agent/opa", "internal/semver/LICENSE", ": NOTICE", "Mozilla Public License Version 2.0",
			"The PDFium Authors", "The FreeType Project LICENSE", "Thomas G. Lane", "UNICODE LICENSE", "Emscripten authors",
		} {
			if !bytes.Contains(notices, []byte(want)) {
				t.Errorf("the notices for %s lack %q", system, want)
			}
		}
	}
}

func TestAModuleWithoutALicenceStopsTheRelease(t *testing.T) {
	bare := component{Path: "example.test/bare", Dir: t.TempDir()}
	if err := bare.collect(bare.Dir, files{}); err == nil || !strings.Contains(err.Error(), bare.Path) {
		t.Errorf("got %v", err)
	}
}

func TestAnotherBuildOfPDFiumStopsTheRelease(t *testing.T) {
	if err := collectPDFium("v9.0.0", files{}); err == nil || !strings.Contains(err.Error(), "v9.0.0") {
		t.Errorf("got %v", err)
	}
}
