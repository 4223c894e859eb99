package socket

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/coder/websocket"

	"github.com/tabwire/tabwire/protocol"
)

func TestAFrameKeepsItsBytesUntilItIsRecycled(t *testing.T) {
	sizes := []int{protocol.MaxFrame, protocol.HeaderSize, protocol.MaxChunk, protocol.MaxChunk - 1, protocol.MaxFrame, 1000, protocol.MaxFrame}
	frameOf := func(i int) []byte { return bytes.Repeat([]byte{byte(i + 1)}, sizes[i]) }
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		conn, err := websocket.Accept(w, r, nil)
		for i := 0; i < len(sizes) && err == nil; i++ {
			err = New(conn).Write(frameOf(i))
		}
	}))
	defer server.Close()
	conn, _, err := websocket.Dial(t.Context(), server.URL, nil) //nolint:bodyclose // the library closes the body
	if err != nil {
		t.Fatal(err)
	}
	reading := New(conn)
	defer reading.Drop()

	kept := map[int]protocol.Frame{}
	for i := range sizes {
		frame, err := reading.Read()
		if err != nil || !bytes.Equal(frame, frameOf(i)) {
			t.Fatalf("frame %d has %d bytes, and the error %v", i, len(frame), err)
		}
		if i%4 == 0 {
			Recycle(frame)
		} else {
			kept[i] = frame
		}
	}
	for i, frame := range kept {
		if !bytes.Equal(frame, frameOf(i)) {
			t.Errorf("a later read overwrote frame %d", i)
		}
	}
}
