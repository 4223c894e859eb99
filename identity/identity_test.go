package identity

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tabwire/tabwire/internal/base/home"
)

func TestProcessesThatCreateAnIdentityAtOnceAgree(t *testing.T) {
	const identities = 20
	if dir := os.Getenv("IDENTITY_TEST_DIR"); dir != "" {
		_, _ = os.Stdin.Read(make([]byte, 1)) // the starting gun
		for i := range identities {
			keys, err := NewStore(home.Locate(dir)).EnsureKeys(t.Context(), Name{Site: fmt.Sprint(i)})
			if err != nil {
				t.Fatal(err)
			}
			fmt.Println(keys.Fingerprint())
		}
		return
	}
	dir := t.TempDir()
	gun, trigger, _ := os.Pipe()
	defer gun.Close()
	outputs := make([]bytes.Buffer, 4)
	var children sync.WaitGroup
	for i := range outputs {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env, child.Stdin, child.Stdout = append(os.Environ(), "IDENTITY_TEST_DIR="+dir), gun, &outputs[i]
		if err := child.Start(); err != nil {
			t.Fatal(err)
		}
		children.Go(func() { _ = child.Wait() })
	}
	trigger.Close()
	children.Wait()
	for i := range identities {
		keys, err := NewStore(home.Locate(dir)).Keys(Name{Site: fmt.Sprint(i)})
		for _, output := range outputs {
			if err != nil || !strings.Contains(output.String(), keys.Fingerprint()) {
				t.Fatalf("identity %d: a process has other keys than the file (%v)", i, err)
			}
		}
	}
	for path, want := range map[string]os.FileMode{"identity": 0o700, "identity/0.json": 0o600} {
		if info, _ := os.Stat(filepath.Join(dir, path)); runtime.GOOS != "windows" && info.Mode().Perm() != want {
			t.Errorf("%s has mode %v", path, info.Mode())
		}
	}
}

func TestUnusableKeyFileIsReportedAndKept(t *testing.T) {
	sample, _ := os.ReadFile("testdata/v1/identity/shop.json")
	for content, want := range map[string]string{
		"":                             "damaged",
		string(sample[:len(sample)/2]): "damaged",
		strings.Replace(string(sample), "AQEB", "AQEC", 1):                 "damaged",
		strings.Replace(string(sample), "AQEB", "", 1):                     "damaged",
		strings.Replace(string(sample), `"version": 1`, `"version": 2`, 1): "newer tabwire",
	} {
		store, shop := NewStore(home.Locate(t.TempDir())), Name{Site: "shop"}
		path := store.keyPath(shop)
		if err := home.WriteFile(path, []byte(content)); err != nil {
			t.Fatal(err)
		}
		_, err := store.EnsureKeys(t.Context(), shop)
		if !errors.As(err, new(*home.FormatError)) || !strings.Contains(err.Error(), path+" ") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want the file named as %s", err, want)
		}
		if after, _ := os.ReadFile(path); string(after) != content {
			t.Errorf("the file became %q", after)
		}
	}
}

func TestFormatOneOpens(t *testing.T) {
	dirs := home.Locate("testdata/v1")
	keys, err := NewStore(dirs).Keys(Name{Site: "shop"})
	if err != nil {
		t.Fatal(err)
	}
	if list, err := NewStore(dirs).Browsers(); err != nil || len(list.Matching("work")) != 1 || !slices.Equal(list[0].Sites, []string{keys.Fingerprint()}) {
		t.Errorf("got %v, %v", list, err)
	}
	synctest.Test(t, func(t *testing.T) { // whose clock starts on the sample's day
		ledger, err := NewStore(dirs).Ledger("sample")
		if err != nil || ledger.Open("b", "s").Code != "123-456" || !ledger.Exchanges[0].Approved {
			t.Errorf("got %+v, %v", ledger, err)
		}
	})
}

func TestFileNames(t *testing.T) {
	for name, want := range map[string]string{
		"shop.example": "shop.example", "Shop": "%53hop", "../a": "%2E.%2Fa", "localhost:80": "localhost%3A80",
		"nul.example": "%6Eul.example", "a.": "a%2E", "é": "%C3%A9", "example.com/x": "example.com%2Fx",
	} {
		if got := escape(name); got != want {
			t.Errorf("%q is filed as %q, want %q", name, got, want)
		}
	}
	if a, b := escape(strings.Repeat("é", 128)), escape(strings.Repeat("é", 127)); a == b || len(a) > 120 {
		t.Errorf("long names are filed as %q and %q", a, b)
	}
}

func TestOnlyTheFirstBrowserBecomesKnownByApproving(t *testing.T) {
	store, ctx := NewStore(home.Locate(t.TempDir())), t.Context()
	if err := store.RecordApproval(ctx, "first", "Work", "site"); err != nil {
		t.Fatal(err)
	}
	if err := store.RecordApproval(ctx, "second", "Home", "site"); !errors.Is(err, ErrUnknownBrowser) {
		t.Errorf("got %v", err)
	}
	err := errors.Join(store.AddBrowser(ctx, "second", "Home"), store.RecordApproval(ctx, "second", "Play", "site"), store.ForgetBrowser(ctx, "first"))
	if list, _ := store.Browsers(); err != nil || fmt.Sprint(list) != "[{second Play [site]}]" {
		t.Errorf("got %v, %v", list, err)
	}
}

func TestExchangesAreLimited(t *testing.T) {
	for approved, want := range map[bool]int{false: 5, true: 20} {
		dirs := home.Locate(t.TempDir())
		synctest.Test(t, func(t *testing.T) {
			begin := func() bool {
				ledger, _ := NewStore(dirs).Ledger("site")
				exchange, _ := ledger.Begin("browser", "scope")
				if exchange != nil {
					exchange.Approved = approved
				}
				return ledger.Save() == nil && exchange != nil
			}
			count := 0
			for count < 100 && begin() {
				count++
			}
			time.Sleep(10*time.Minute + time.Second)
			if count != want || !begin() {
				t.Errorf("approved %v: %d exchanges, want %d and then more after ten minutes", approved, count, want)
			}
		})
	}
}
