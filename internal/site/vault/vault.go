// Package vault keeps secrets in one encrypted file.
package vault

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
)

// Vault is safe for concurrent use, by goroutines and by processes. Each call
// reads the file afresh, so a running server sees a changed secret at once.
// Its errors are *bridge.Error.
type Vault struct {
	path string

	mu      sync.Mutex
	keyFrom keySource // what key came from
	key     []byte
}

// New does no I/O. The keyring is first asked when a value is needed.
func New(dirs home.Dirs) *Vault { return &Vault{path: filepath.Join(dirs.Data, "vault.json")} }

// Names lists the entries in order. It needs no key.
func (v *Vault) Names() ([]string, error) {
	f, err := v.load()
	return f.Names, err
}

// NeedsPassphrase reports whether the vault's key comes from a passphrase, or would if it were made now.
func (v *Vault) NeedsPassphrase() bool {
	if f, _ := v.load(); f.exists() {
		return f.Key.From == fromPassphrase
	}
	return os.Getenv(PassphraseVariable) != ""
}

// Entries returns every value by its name.
func (v *Vault) Entries(ctx context.Context) (map[string]string, error) {
	f, err := v.load()
	if err != nil {
		return nil, err
	}
	return v.open(ctx, f)
}

// Set stores a value, and makes the vault if there is none.
func (v *Vault) Set(ctx context.Context, name, value string) error {
	return v.update(ctx, func(entries map[string]string) error {
		entries[name] = value
		return nil
	})
}

// Ready shows that the vault can be written, and makes it if there is none.
func (v *Vault) Ready(ctx context.Context) error {
	return v.update(ctx, func(map[string]string) error { return nil })
}

// Remove deletes an entry, which must exist.
func (v *Vault) Remove(ctx context.Context, name string) error {
	return v.update(ctx, func(entries map[string]string) error {
		if _, found := entries[name]; !found {
			return &bridge.Error{
				Code:    bridge.CodeBadRequest,
				Message: fmt.Sprintf("the vault has no entry %q", name),
				Remedy:  "Run `tabwire secret list` for the names.",
			}
		}
		delete(entries, name)
		return nil
	})
}

// Hold makes every other holder of name wait until release, so that an entry can
// be read, renewed over the network and saved as one step. Other entries stay usable.
func (v *Vault) Hold(ctx context.Context, name string) (release func(), err error) {
	sum := sha256.Sum256([]byte(name))
	release, err = home.Lock(ctx, fmt.Sprintf("%s.%x", v.path, sum[:8]))
	return release, fileFailure(err)
}

func (v *Vault) update(ctx context.Context, change func(map[string]string) error) error {
	unlock, err := home.Lock(ctx, v.path)
	if err != nil {
		return fileFailure(err)
	}
	defer unlock()
	f, err := v.load()
	if err != nil {
		return err
	}
	entries, err := v.open(ctx, f)
	if err != nil {
		return err
	}
	if err := change(entries); err != nil {
		return err
	}
	if !f.exists() {
		if f.Key, err = newKeySource(ctx); err != nil {
			return err
		}
	}
	key, err := v.keyFor(ctx, f.Key)
	if err != nil {
		return err
	}
	if f, err = seal(f.Key, key, entries); err != nil {
		return fileFailure(err)
	}
	return fileFailure(home.Save(v.path, f))
}

func (v *Vault) load() (file, error) {
	var f file
	err := home.Load(v.path, formatVersion, &f)
	if errors.Is(err, fs.ErrNotExist) {
		return file{}, nil
	}
	if err == nil && !f.Key.valid() {
		err = &home.FormatError{Path: v.path, Cause: "it does not say where its key comes from"}
	}
	return f, fileFailure(err)
}

func (v *Vault) open(ctx context.Context, f file) (map[string]string, error) {
	if !f.exists() {
		return map[string]string{}, nil
	}
	key, err := v.keyFor(ctx, f.Key)
	if err != nil {
		return nil, err
	}
	entries, err := f.unseal(key)
	if err == nil {
		return entries, nil
	}
	if f.Key.From == fromPassphrase {
		return nil, credentialFailed(v.path+" does not open: the passphrase is wrong, or the file is damaged",
			"Check "+PassphraseVariable+". The file was left untouched.")
	}
	return nil, credentialFailed(v.path+" does not open with its key from the system keyring", startAfresh)
}

func (v *Vault) keyFor(ctx context.Context, source keySource) ([]byte, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.keyFrom != source {
		key, err := source.key(ctx)
		if err != nil {
			return nil, err
		}
		v.keyFrom, v.key = source, key
	}
	return v.key, nil
}

const startAfresh = "Restore the vault and the keyring from a backup, or move vault.json away and set the secrets again. It was left untouched."

func credentialFailed(message, remedy string) error {
	return &bridge.Error{Code: bridge.CodeCredentialFailed, Message: message, Remedy: remedy}
}

func fileFailure(err error) error {
	if err == nil {
		return nil
	}
	if format, ok := errors.AsType[*home.FormatError](err); ok {
		return credentialFailed(format.Error(), format.Remedy())
	}
	return credentialFailed("the vault cannot be used: "+err.Error(), "Check that its folder is yours and that the disk has room, then try again.")
}
