package direct

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/tabwire/tabwire/internal/base/home"
)

const (
	logVersion  = 1
	maxLogSize  = 5 << 20
	olderLogs   = 3
	logTailSize = 32 << 10    // more than any one entry
	logLockWait = time.Minute // the lock is not fair, and on a busy machine a short wait loses entries
	// Refusals beyond this many a minute become one entry, so that a flood does not push older entries out.
	refusalsPerMinute = 30

	allowed, refused = "allowed", "refused"
)

// entry is the extension's LogEntry and a format version. Like it, it has no
// query, header or body. No identity is involved, so Client is empty.
type entry struct {
	Version  int    `json:"version"`
	ID       int64  `json:"id"`
	Time     int64  `json:"time"`
	Event    string `json:"event"`
	Site     string `json:"site"`
	Client   string `json:"client"`
	Decision string `json:"decision"`
	Method   string `json:"method,omitempty"`
	Host     string `json:"host,omitempty"`
	Path     string `json:"path,omitempty"`
	Class    string `json:"class,omitempty"`
	Tool     string `json:"tool,omitempty"`
	Error    string `json:"error,omitempty"`
	Status   int    `json:"status,omitempty"`
	Size     *int64 `json:"size,omitempty"`
	Duration int64  `json:"duration"`
	Count    int    `json:"count,omitempty"`
}

// requestLog appends to a file that every process shares.
type requestLog struct {
	path string

	mu       sync.Mutex
	warn     func(Warning) // nil once it has been used
	minute   time.Time
	refusals int
	flood    entry // the latest refusal not yet written, and their Count
}

func newRequestLog(dirs home.Dirs, warn func(Warning)) *requestLog {
	return &requestLog{path: filepath.Join(dirs.State, "direct.jsonl"), warn: warn}
}

func (l *requestLog) add(e entry) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if time.Since(l.minute) > time.Minute {
		l.writeFlood()
		l.minute, l.refusals = time.Now(), 0
	}
	if e.Decision == refused {
		if l.refusals++; l.refusals > refusalsPerMinute {
			e.Count = l.flood.Count + 1
			l.flood = e
			return
		}
	}
	l.write(e)
}

func (l *requestLog) flush() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.writeFlood()
}

func (l *requestLog) writeFlood() {
	if l.flood.Count > 0 {
		l.write(l.flood)
		l.flood = entry{}
	}
}

// write fails no request: by now a write has taken effect, and its answer matters more.
func (l *requestLog) write(e entry) {
	if err := l.append(e); err != nil && l.warn != nil {
		l.warn(Warning{"direct requests are not being logged: " + err.Error(), "Check that file and its disk, or move it away."})
		l.warn = nil
	}
}

func (l *requestLog) append(e entry) error {
	ctx, cancel := context.WithTimeout(context.Background(), logLockWait)
	defer cancel()
	unlock, err := home.Lock(ctx, l.path)
	if err != nil {
		return err
	}
	defer unlock()
	end, err := readEnd(l.path)
	if err != nil {
		return err
	}
	e.Version, e.ID = logVersion, end.lastID+1
	line, err := json.Marshal(e)
	if err != nil {
		return err
	}
	if end.size+int64(len(line)) >= maxLogSize {
		// Windows cannot rename a file that is being read. The log then grows until it can.
		end.torn = l.rotate() != nil && end.torn
	}
	if end.torn {
		line = slices.Insert(line, 0, '\n')
	}
	file, err := os.OpenFile(l.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(append(line, '\n'))
	return errors.Join(err, file.Close())
}

// rotate moves the log aside first, so that a failure to do so costs no older file.
func (l *requestLog) rotate() error {
	older := func(n int) string { return fmt.Sprintf("%s.%d", l.path, n) }
	if err := os.Rename(l.path, older(0)); err != nil {
		return err
	}
	for n := olderLogs; n > 0; n-- {
		_ = os.Rename(older(n-1), older(n))
	}
	return nil
}

type logEnd struct {
	size, lastID int64
	torn         bool // a crash left half a line
}

func readEnd(path string) (end logEnd, err error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return end, nil
	} else if err != nil {
		return end, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return end, err
	}
	end.size = info.Size()
	tail := make([]byte, min(end.size, logTailSize))
	if _, err := file.ReadAt(tail, end.size-int64(len(tail))); err != nil {
		return end, err
	}
	end.torn = len(tail) > 0 && tail[len(tail)-1] != '\n'
	for len(tail) > 0 {
		start := bytes.LastIndexByte(tail[:len(tail)-1], '\n') + 1
		var last struct{ Version, ID int64 }
		_ = json.Unmarshal(tail[start:], &last)
		if last.Version > logVersion {
			return end, &home.FormatError{Path: path, Newer: true, Cause: fmt.Sprintf("format %d; this one writes %d", last.Version, logVersion)}
		}
		end.lastID = last.ID
		if last.ID > 0 {
			break
		}
		tail = tail[:start]
	}
	return end, nil
}
