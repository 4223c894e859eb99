package main

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	_ "embed"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/coder/websocket"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

//go:embed bare.js
var bareWorker string

const bareManifest = `{"manifest_version": 3, "name": "bare", "version": "1", "host_permissions": ["*://*.test/*"], "permissions": [%s],
	"background": {"service_worker": "background/main.js", "type": "module"}}`

// headerPermissions make the bare extension set and watch headers, as tabwire does.
const headerPermissions = `"webRequest", "declarativeNetRequestWithHostAccess"`

// bare is the least that an extension must do to move a body, so it shows the browser's own limit.
type bare struct {
	*bench
	browser *rig.Browser
	conn    *websocket.Conn
	buffer  []byte
}

// startBare starts another browser, which does not have tabwire.
func (b *bench) startBare(permissions string) *bare {
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	b.must(err)
	connected := make(chan *websocket.Conn, 1)
	server := &http.Server{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true}); err == nil {
			conn.SetReadLimit(-1)
			connected <- conn
		}
	})}
	go func() { _ = server.Serve(listener) }()
	b.t.Cleanup(func() { server.Close() })
	worker := strings.Replace(bareWorker, "127.0.0.1:PORT", listener.Addr().String(), 1)
	browser := b.ChromiumWith(fstest.MapFS{"manifest.json": {Data: fmt.Appendf(nil, bareManifest, permissions)}, "background/main.js": {Data: []byte(worker)}})
	return &bare{b, browser, <-connected, make([]byte, 1<<20)}
}

func (e *bare) command(name, url string) {
	e.must(e.conn.Write(context.Background(), websocket.MessageText, []byte(name+" "+url)))
}

// receive returns how many bytes of a body the next message holds, or 0 for the end of a transfer. It does not decrypt them.
func (e *bare) receive() (size int) {
	kind, message, err := e.conn.Reader(context.Background())
	e.must(err)
	n, _ := io.ReadFull(message, e.buffer)
	if kind == websocket.MessageBinary {
		return n - aes.BlockSize // the cipher's tag
	}
	if string(e.buffer[:n]) != "done" {
		e.must(fmt.Errorf("the bare extension failed: %s", e.buffer[:n]))
	}
	return 0
}

// getSmall keeps atOnce requests in flight. The time of each is right only if that is one.
func (e *bare) getSmall(count, atOnce int) (result timing) {
	result.Total = millisecondsOf(func() {
		for sent := 0; len(result.Each) < count; {
			result.Each = append(result.Each, millisecondsOf(func() {
				for ; sent < min(count, len(result.Each)+atOnce); sent++ {
					e.command("small", e.url(small))
				}
				e.wantSize(e.receive(), small)
			}))
		}
	})
	return result
}

func (e *bare) download(url string) {
	e.command("download", url)
	size := 0
	for n := e.receive(); n > 0; n = e.receive() {
		size += n
	}
	e.wantSize(size, large)
}

func (e *bare) wantSize(size, want int) {
	if size != want {
		e.t.Fatalf("the bare extension sent %d bytes, not %d", size, want)
	}
}

func (e *bare) upload(url string, body []byte) {
	block, _ := aes.NewCipher(make([]byte, 32))
	sealer, _ := cipher.NewGCM(block)
	var sealed []byte
	for chunk := range slices.Chunk(body, 256<<10) {
		sealed = sealer.Seal(sealed[:0], make([]byte, sealer.NonceSize()), chunk, nil)
		e.must(e.conn.Write(context.Background(), websocket.MessageBinary, sealed))
	}
	e.command("upload", url)
	e.wantSize(e.receive(), 0)
}
