package vault

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

const formatVersion = 1

// file is vault.json. The names are readable, so that doctor can check them
// without a prompt to unlock the keyring, and authenticated with the values.
type file struct {
	Version int       `json:"version"`
	Key     keySource `json:"key"`
	Names   []string  `json:"names"`
	// Sealed is a random nonce, then a JSON object of the values under AES-256-GCM.
	Sealed []byte `json:"sealed"`
}

func (f file) exists() bool { return f.Version != 0 }

func (f file) associatedData() []byte {
	data := fmt.Appendf(nil, "tabwire vault %d", f.Version)
	for _, name := range f.Names {
		data = fmt.Appendf(data, " %d:%s", len(name), name)
	}
	return data
}

func seal(source keySource, key []byte, entries map[string]string) (file, error) {
	aead, err := newAEAD(key)
	if err != nil {
		return file{}, err
	}
	plain, err := json.Marshal(entries)
	if err != nil {
		return file{}, err
	}
	f := file{Version: formatVersion, Key: source, Names: slices.Sorted(maps.Keys(entries))}
	f.Sealed = aead.Seal(nil, nil, plain, f.associatedData())
	return f, nil
}

func (f file) unseal(key []byte) (map[string]string, error) {
	aead, err := newAEAD(key)
	if err != nil {
		return nil, err
	}
	plain, err := aead.Open(nil, nil, f.Sealed, f.associatedData())
	if err != nil {
		return nil, err
	}
	entries := map[string]string{}
	return entries, json.Unmarshal(plain, &entries)
}

func newAEAD(key []byte) (cipher.AEAD, error) {
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}
