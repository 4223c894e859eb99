package submit

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/protocol"
)

const (
	// A card stays open for its lifetime, and a yes to it lasts as long again.
	maxWait    = 2 * protocol.CardLifetime
	maxWaiting = 64
)

// Waiting keeps the forms whose requests wait for the user's yes.
//
// A one-shot grant covers exactly the bytes that were on the card. A form's hidden
// token often changes on each load, so a repeated call must not load the page again.
// Only the page's own form is kept, and never the values that the caller gave.
//
// The zero value keeps the forms in memory. It is safe for concurrent use.
type Waiting struct {
	// Dir is a folder to keep them in instead, for a command that ends before the user answers.
	// A form that cannot be kept there is still sent: a repeat then raises a new card.
	Dir string

	mu    sync.Mutex
	forms map[string]record
}

// WaitingIn returns the store that commands share.
func WaitingIn(dirs home.Dirs) *Waiting { return &Waiting{Dir: filepath.Join(dirs.State, "forms")} }

type record struct {
	Version int        `json:"version"`
	Until   time.Time  `json:"until"`
	Form    *form.Form `json:"form"`
}

// keyOf has only two bytes of the hash of the caller's values, so that a file's name cannot
// be used to guess a password. Two jobs that share a key lose nothing by it, as they name the same form.
func keyOf(job Job) string {
	place := sha256.Sum256(fmt.Appendf(nil, "%q", []string{job.Caller.Site, weburl.String(job.Page), job.Form, job.Changes.Button}))
	values := sha256.Sum256(fmt.Appendf(nil, "%q %q", job.Changes.Values, job.Header))
	return fmt.Sprintf("%x-%x", place[:16], values[:2])
}

func (w *Waiting) path(key string) string { return filepath.Join(w.Dir, key+".json") }

func (w *Waiting) get(key string) *form.Form {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.dropExpired()
	kept := w.forms[key]
	if w.Dir != "" && home.Load(w.path(key), 1, &kept) != nil || time.Now().After(kept.Until) {
		return nil
	}
	return kept.Form
}

func (w *Waiting) put(key string, f *form.Form) {
	w.mu.Lock()
	defer w.mu.Unlock()
	kept := record{Version: 1, Until: time.Now().Add(maxWait), Form: f}
	if w.Dir != "" {
		_ = home.Save(w.path(key), kept)
		return
	}
	if w.forms == nil {
		w.forms = map[string]record{}
	}
	w.forms[key] = kept
	if len(w.forms) > maxWaiting {
		delete(w.forms, slices.MinFunc(slices.Collect(maps.Keys(w.forms)), func(a, b string) int { return w.forms[a].Until.Compare(w.forms[b].Until) }))
	}
}

func (w *Waiting) drop(key string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.forms, key)
	if w.Dir != "" {
		_ = os.Remove(w.path(key))
	}
}

func (w *Waiting) dropExpired() {
	for key, kept := range w.forms {
		if time.Now().After(kept.Until) {
			delete(w.forms, key)
		}
	}
	if w.Dir == "" {
		return
	}
	files, _ := os.ReadDir(w.Dir)
	for _, file := range files {
		if info, err := file.Info(); err == nil && time.Since(info.ModTime()) > maxWait {
			_ = os.Remove(filepath.Join(w.Dir, file.Name()))
		}
	}
}
