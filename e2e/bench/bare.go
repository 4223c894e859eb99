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

const bareManifest = `{"manifest_version": 3, "name": "bare", "version": "1", "host_permissions": ["*://*.test/*"],
	"background": {"service_worker": "background/main.js", "type": "module"}}`

// bare is the least that an extension must do to move a body, so it shows the browser's own limit.
type bare struct {
	*bench
	browser *rig.Browser
	conn    *websocket.Conn
	buffer  []byte
}

// startBare starts a second browser, which does not have tabwire.
func (b *bench) startBare() *bare {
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
	browser := b.ChromiumWith(fstest.MapFS{"manifest.json": {Data: []byte(bareManifest)}, "background/main.js": {Data: []byte(worker)}})
	return &bare{b, browser, <-connected, make([]byte, 1<<20)}
}

// run sends a command, and counts the bytes that come back before its end. It does not decrypt them.
func (e *bare) run(method, url string) (size int) {
	ctx := context.Background()
	e.must(e.conn.Write(ctx, websocket.MessageText, []byte(method+" "+url)))
	for buffer := e.buffer; ; {
		kind, message, err := e.conn.Reader(ctx)
		e.must(err)
		n, _ := io.ReadFull(message, buffer)
		if kind == websocket.MessageText && string(buffer[:n]) != "done" {
			e.must(fmt.Errorf("the bare extension failed: %s", buffer[:n]))
		} else if kind == websocket.MessageText {
			return size
		}
		size += n - aes.BlockSize // the cipher's tag
	}
}

func (e *bare) download(url string) {
	if size := e.run(http.MethodGet, url); size != large {
		e.t.Fatalf("the bare extension sent %d bytes", size)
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
	e.run(http.MethodPost, url)
}
