package vault

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"time"

	"github.com/zalando/go-keyring"
	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// PassphraseVariable holds the vault's passphrase where there is no keyring.
const PassphraseVariable = "TABWIRE_VAULT_PASSPHRASE"

const (
	fromKeyring    = "keyring"
	fromPassphrase = "argon2id"

	keySize        = 32
	keyringService = "tabwire"
	// keyringWait leaves the user time to answer a prompt to unlock it.
	keyringWait = time.Minute

	// The second choice of RFC 9106, and the most that a damaged file can make us spend.
	passes, maxPasses       = 3, 16
	memoryKiB, maxMemoryKiB = 64 << 10, 1 << 20
	lanes                   = 4
)

// keySource says how to get a vault's key. It is fixed when the vault is made.
type keySource struct {
	From string `json:"from"`
	// Account is unique to a vault, so that a new one never replaces another's key.
	Account   string `json:"account,omitempty"`
	Salt      string `json:"salt,omitempty"`
	Passes    uint32 `json:"passes,omitempty"`
	MemoryKiB uint32 `json:"memory_kib,omitempty"`
	Lanes     uint8  `json:"lanes,omitempty"`
}

func (s keySource) valid() bool {
	if s.From == fromKeyring {
		return s.Account != ""
	}
	return s.From == fromPassphrase && s.Salt != "" && s.Lanes > 0 &&
		s.Passes > 0 && s.Passes <= maxPasses && s.MemoryKiB > 0 && s.MemoryKiB <= maxMemoryKiB
}

// newKeySource takes a passphrase that is set as the user's word that there is no keyring to use.
func newKeySource(ctx context.Context) (keySource, error) {
	if os.Getenv(PassphraseVariable) != "" {
		return keySource{From: fromPassphrase, Salt: rand.Text(), Passes: passes, MemoryKiB: memoryKiB, Lanes: lanes}, nil
	}
	source := keySource{From: fromKeyring, Account: "vault-" + rand.Text()}
	key := make([]byte, keySize)
	_, _ = rand.Read(key)
	_, err := askKeyring(ctx, func() (string, error) {
		return "", keyring.Set(keyringService, source.Account, hex.EncodeToString(key))
	})
	if err != nil {
		return keySource{}, credentialFailed(fmt.Sprintf("there is no system keyring to hold the vault's key (%v)", err),
			"Unlock the keyring, or set "+PassphraseVariable+" to a long passphrase.")
	}
	return source, nil
}

func (s keySource) key(ctx context.Context) ([]byte, error) {
	if s.From == fromKeyring {
		return s.keyFromKeyring(ctx)
	}
	passphrase := os.Getenv(PassphraseVariable)
	if passphrase == "" {
		return nil, credentialFailed("the vault is locked with a passphrase, and "+PassphraseVariable+" is not set",
			"Set it in the environment of whatever starts tabwire.")
	}
	// A server would otherwise keep Argon2's memory for minutes.
	defer debug.FreeOSMemory()
	// Systems differ in how they spell a typed "é".
	return argon2.IDKey([]byte(norm.NFC.String(passphrase)), []byte(s.Salt), s.Passes, s.MemoryKiB, s.Lanes, keySize), nil
}

func (s keySource) keyFromKeyring(ctx context.Context) ([]byte, error) {
	text, err := askKeyring(ctx, func() (string, error) { return keyring.Get(keyringService, s.Account) })
	if err != nil && !errors.Is(err, keyring.ErrNotFound) {
		return nil, credentialFailed(fmt.Sprintf("the vault's key is in the system keyring, which cannot be read (%v)", err),
			"Unlock the keyring. On Linux, whatever starts tabwire must pass on DBUS_SESSION_BUS_ADDRESS.")
	}
	key, err := hex.DecodeString(text)
	if err != nil || len(key) != keySize {
		return nil, credentialFailed("the system keyring does not have this vault's key", startAfresh)
	}
	return key, nil
}

// askKeyring bounds a call that may wait on a prompt that nobody sees.
func askKeyring(ctx context.Context, call func() (string, error)) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, keyringWait)
	defer cancel()
	return await(ctx, call)
}

// await leaves behind a call that cannot be cancelled.
func await[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
