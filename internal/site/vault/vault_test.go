package vault

import (
	"bufio"
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/zalando/go-keyring"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
)

const samplePassphrase = "sample passphrase, café"

func TestMain(m *testing.M) {
	keyring.MockInit() // never the user's own
	if dir := os.Getenv("VAULT_TEST_WRITER"); dir != "" {
		writeUntilKilled(New(home.Locate(dir)))
	}
	os.Exit(m.Run())
}

func writeUntilKilled(v *Vault) {
	for i := 0; ; i++ {
		name := fmt.Sprintf("%d-%d", os.Getpid(), i)
		if err := v.Set(context.Background(), name, strings.Repeat("v", 4096)); err != nil {
			panic(err)
		}
		fmt.Println(name)
	}
}

// sample is a copy of a vault as the first release wrote it.
func sample(t *testing.T, edit func(string) string) *Vault {
	t.Setenv(PassphraseVariable, samplePassphrase)
	v := New(home.Locate(t.TempDir()))
	if err := home.WriteFile(v.path, []byte(edit(read(t, "testdata/vault-1.json")))); err != nil {
		t.Fatal(err)
	}
	return v
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func wantFailure(t *testing.T, err error, code, words string) {
	t.Helper()
	failure, ok := errors.AsType[*bridge.Error](err)
	if !ok || failure.Code != code || !strings.Contains(failure.Message, words) || failure.Remedy == "" {
		t.Errorf("got %v, want %s with %q and a remedy", err, code, words)
	}
}

func TestTheFirstFormatOpens(t *testing.T) {
	v := sample(t, strings.Clone)
	t.Setenv(PassphraseVariable, "sample passphrase, cafe\u0301")
	if got, err := v.Resolve(t.Context(), "vault:tracker"); got != "sample-secret" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAVaultThatDoesNotOpenIsLeftUntouched(t *testing.T) {
	replace := func(old, with string) func(string) string {
		return func(text string) string { return strings.Replace(text, old, with, 1) }
	}
	for name, c := range map[string]struct {
		edit              func(string) string
		passphrase, words string
	}{
		"wrong passphrase": {strings.Clone, "another", "passphrase is wrong"},
		"no passphrase":    {strings.Clone, "", "is not set"},
		"newer":            {replace(`"version": 1`, `"version": 2`), samplePassphrase, "newer tabwire"},
		"cut short":        {func(text string) string { return text[:len(text)/2] }, samplePassphrase, "damaged"},
		"empty":            {func(string) string { return "" }, samplePassphrase, "damaged"},
		"renamed entry":    {replace(`"tracker"`, `"trucker"`), samplePassphrase, "damaged"},
		"changed values":   {replace(`"sealed": "`, `"sealed": "AAAA`), samplePassphrase, "damaged"},
		"absurd cost":      {replace(`65536`, `4000000000`), samplePassphrase, "damaged"},
		"key not in ring":  {replace(`"argon2id"`, `"keyring", "account": "gone"`), "", "does not have this vault's key"},
	} {
		t.Run(name, func(t *testing.T) {
			v := sample(t, c.edit)
			before := read(t, v.path)
			t.Setenv(PassphraseVariable, c.passphrase)
			wantFailure(t, v.Set(t.Context(), "more", "value"), bridge.CodeCredentialFailed, c.words)
			if read(t, v.path) != before {
				t.Error("the file changed")
			}
		})
	}
}

func TestTheFileIsPrivateAndSealed(t *testing.T) {
	t.Setenv(PassphraseVariable, "")
	dirs := home.Locate(t.TempDir())
	v := New(dirs)
	var sealed [][]byte
	for range 2 {
		if err := v.Set(t.Context(), "tracker", "hunter2-hunter2"); err != nil {
			t.Fatal(err)
		}
		f, _ := v.load()
		sealed = append(sealed, f.Sealed)
	}
	text := read(t, v.path)
	if strings.Contains(text+string(sealed[1]), "hunter2") || strings.Contains(text, base64.StdEncoding.EncodeToString(v.key)) {
		t.Errorf("the file gives its secret away: %s", text)
	}
	if bytes.Equal(sealed[0], sealed[1]) {
		t.Error("a nonce was used twice")
	}
	if info, _ := os.Stat(v.path); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is %v", info.Mode())
	}
	if got, err := New(dirs).Resolve(t.Context(), "vault:tracker"); got != "hunter2-hunter2" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWritersWhoMakeTheVaultTogetherLoseNothing(t *testing.T) {
	t.Setenv(PassphraseVariable, "")
	dirs := home.Locate(t.TempDir())
	want := map[string]string{}
	var writers sync.WaitGroup
	for i := range 16 {
		name := fmt.Sprint("name", i)
		want[name] = name
		writers.Go(func() {
			if err := New(dirs).Set(t.Context(), name, name); err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	if got, err := New(dirs).Entries(t.Context()); !maps.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestKilledWritersLoseNothing(t *testing.T) {
	v := sample(t, strings.Clone)
	stored := make([][]string, 4)
	var writers sync.WaitGroup
	for i := range stored {
		writers.Go(func() {
			writer := exec.Command(os.Args[0])
			writer.Env = append(os.Environ(), "VAULT_TEST_WRITER="+filepath.Dir(v.path))
			stdout, _ := writer.StdoutPipe()
			if err := writer.Start(); err != nil {
				t.Error(err)
				return
			}
			for lines := bufio.NewScanner(stdout); lines.Scan(); {
				if stored[i] = append(stored[i], lines.Text()); len(stored[i]) == 5+i {
					_ = writer.Process.Kill()
				}
			}
			_ = writer.Wait()
		})
	}
	writers.Wait()
	entries, err := v.Entries(t.Context())
	if err != nil || len(entries) < 5*len(stored) {
		t.Fatalf("%d entries, %v", len(entries), err)
	}
	for _, name := range append(slices.Concat(stored...), "tracker") {
		if entries[name] == "" {
			t.Errorf("%s is lost", name)
		}
	}
}

func TestAMissingOrEmptySecretFails(t *testing.T) {
	v := sample(t, strings.Clone)
	t.Setenv("VAULT_TEST_BLANK", " \n")
	for reference, words := range map[string]string{
		"env:VAULT_TEST_UNSET":      "not set",
		"env:VAULT_TEST_BLANK":      "empty",
		"env:" + PassphraseVariable: "never given",
		"vault:absent":              "not in the vault",
	} {
		_, err := v.Resolve(t.Context(), reference)
		wantFailure(t, err, bridge.CodeCredentialFailed, words)
	}
	wantFailure(t, v.Remove(t.Context(), "absent"), bridge.CodeBadRequest, "no entry")
}

func TestReadValue(t *testing.T) {
	for input, want := range map[string]string{
		"key":                                 "key",
		"\ufeff key \r\n\r\n\x1a":             "key",
		"\xff\xfek\x00e\x00y\x00\r\x00\n\x00": "key",
		"\u200bkey\u00a0":                     "key",
		"two words é\n":                       "two words é",
		"BEGIN\r\nbody\r\nEND\r\n":            "BEGIN\nbody\nEND",
	} {
		if got, err := ReadValue(t.Context(), strings.NewReader(input)); got != want || err != nil {
			t.Errorf("%q: got %q, %v", input, got, err)
		}
	}
	for input, words := range map[string]string{"\r\n": "empty", "caf\xe9": "UTF-8", "k\x00e\x00y\x00": "UTF-8", "k\u200bey": "invisible"} {
		_, err := ReadValue(t.Context(), strings.NewReader(input))
		wantFailure(t, err, bridge.CodeBadRequest, words)
	}
	_, err := ReadValue(t.Context(), strings.NewReader(strings.Repeat("k", maxValueSize+1)))
	wantFailure(t, err, bridge.CodeTooLarge, "64 KiB")
}

// A kill seldom lands inside a write, so this shows that there is no such moment.
func TestTheOldFileIsReplacedAndNeverWrittenTo(t *testing.T) {
	v := sample(t, strings.Clone)
	old, before := v.path+".link", read(t, v.path)
	if err := errors.Join(os.Link(v.path, old), v.Set(t.Context(), "more", "value")); err != nil {
		t.Fatal(err)
	}
	if read(t, old) != before || read(t, v.path) == before {
		t.Error("the file was written in place")
	}
}
