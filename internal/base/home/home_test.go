package home

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"
)

type record struct {
	Version int    `json:"version"`
	Text    string `json:"text"`
}

func TestLocatePrefersTheArgumentThenTheVariable(t *testing.T) {
	t.Chdir(t.TempDir())
	here, _ := os.Getwd()
	t.Setenv("TABWIRE_HOME", "variable")
	for root, name := range map[string]string{"argument": "argument", "": "variable"} {
		if want := filepath.Join(here, name); Locate(root) != (Dirs{want, want, want}) {
			t.Errorf("%q gave %+v", root, Locate(root))
		}
	}
	t.Setenv("TABWIRE_HOME", "")
	if dirs := Locate(""); !filepath.IsAbs(dirs.Data) || filepath.Base(dirs.Data) != "tabwire" {
		t.Errorf("the default is %+v", dirs)
	}
}

func TestPort(t *testing.T) {
	for _, c := range []struct {
		chosen   int
		variable string
		want     int // 0 for an error
	}{
		{0, "", DefaultPort}, {0, " 4000\r\n", 4000}, {65535, "junk", 65535},
		{0, "0", 0}, {0, "65536", 0}, {0, "-1", 0}, {0, "http", 0}, {-1, "", 0}, {65536, "", 0},
		{0, "6000", 0}, {0, "010080", 0}, {6667, "", 0}, {6001, "6000", 6001},
	} {
		t.Setenv("TABWIRE_PORT", c.variable)
		if got, err := Port(c.chosen); got != c.want || (err != nil) != (c.want == 0) {
			t.Errorf("%+v gave %d, %v", c, got, err)
		}
	}
}

func TestFilesAndFoldersArePrivate(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("on Windows a file takes the access list of its folder")
	}
	path := filepath.Join(t.TempDir(), "new", "file")
	for range 2 {
		if err := WriteFile(path, nil); err != nil {
			t.Fatal(err)
		}
		for name, want := range map[string]fs.FileMode{path: 0o600, filepath.Dir(path): 0o700} {
			if info, err := os.Stat(name); err != nil || info.Mode().Perm() != want {
				t.Errorf("%s is %v, %v", name, info.Mode(), err)
			}
		}
		if err := os.Chmod(path, 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAReaderSeesOneWholeRecord(t *testing.T) {
	const size = 32 << 10
	path := filepath.Join(t.TempDir(), "record.json")
	var all sync.WaitGroup
	for _, letter := range []string{"a", "b", "c"} {
		all.Go(func() {
			for range 10 {
				var got record
				err := errors.Join(Save(path, record{1, strings.Repeat(letter, size)}), Load(path, 1, &got))
				if err != nil || strings.Count(got.Text, got.Text[:1]) != size {
					t.Errorf("read %d bytes, %v", len(got.Text), err)
				}
			}
		})
	}
	all.Wait()
}

func TestAFailedWriteLeavesNothingBehind(t *testing.T) {
	dir := t.TempDir()
	_ = os.MkdirAll(filepath.Join(dir, "taken", "inside"), 0o700)
	err := WriteFile(filepath.Join(dir, "taken"), []byte("key"))
	if entries, _ := os.ReadDir(dir); err == nil || len(entries) != 1 {
		t.Errorf("got %v, and the folder holds %v", err, entries)
	}
}

func TestLoadNamesAnUnusableFileAndQuotesNoneOfIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "record.json")
	if err := Load(path, 1, new(record)); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	for content, want := range map[string]string{
		``:                                       "damaged",
		`{"version": 1, "text": "secret`:         "damaged",
		`{"text": "secret"}`:                     "no format version",
		`{"version": 1, "text": ["secret"]}`:     "wrong form",
		`{"version": 2, "text": ["secret"]}`:     "newer tabwire (format 2",
		"\ufeff{\"version\": 2, \"text\": \"\"}": "newer tabwire",
	} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		err := Load(path, 1, new(record))
		if _, is := errors.AsType[*FormatError](err); !is || !strings.Contains(err.Error(), want) ||
			!strings.Contains(err.Error(), path) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s gave %v", content, err)
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(after, []byte(content)) {
			t.Errorf("%s became %s", content, after)
		}
	}
}

func TestALockExcludesUntilItIsReleased(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "file")
	unlock, err := Lock(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	brief, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := Lock(brief, path); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("a second lock gave %v", err)
	}
	unlock()
	if unlock, err = Lock(t.Context(), path); err != nil {
		t.Fatal(err)
	}
	unlock()
}
