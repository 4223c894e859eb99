package protocol

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestMalformedMessagesAreRefused(t *testing.T) {
	var vectors struct {
		Malformed []testkit.Hex `json:"malformed_messages"`
	}
	testkit.Vectors(t, &vectors)
	for _, data := range append(vectors.Malformed, Message{Payload: make([]byte, MaxChunk+1)}.AppendTo(nil)) {
		if _, err := ParseMessages(data); err == nil {
			t.Errorf("%.20x was accepted", data)
		}
	}
}

func TestJSONDepth(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }
	for text, ok := range map[string]bool{
		nested(32): true, nested(33): false, `"\"` + nested(33) + `"`: true, `["\\",` + nested(32) + `]`: false,
	} {
		if err := DecodeJSON([]byte(text), new(any)); (err == nil) != ok {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func FuzzParseMessages(f *testing.F) {
	f.Add(Message{TypeData, 7, []byte("tea")}.AppendTo(Message{TypeEnd, 1, nil}.AppendTo(nil)))
	f.Add([]byte{2, 0, 0, 0, 1, 0xff, 0xff, 0xff, 0xff})
	f.Fuzz(func(t *testing.T, data []byte) {
		messages, err := ParseMessages(data)
		var again []byte
		for _, message := range messages {
			again = message.AppendTo(again)
		}
		if err == nil && !bytes.Equal(again, data) {
			t.Errorf("encodes back as %x", again)
		}
	})
}

func FuzzParseFrame(f *testing.F) {
	f.Add([]byte(RouteFrame(SessionID{1}, 2)))
	f.Add(make([]byte, HeaderSize-1))
	f.Fuzz(func(t *testing.T, data []byte) {
		if frame, err := ParseFrame(data); err == nil && !bytes.Equal(NewFrame(frame.Kind(), frame.Session(), frame.Body()), data) {
			t.Error("its parts do not make it up")
		}
	})
}

func FuzzDecodeJSON(f *testing.F) {
	f.Add([]byte(`{"a": ["\"[", {"b": "\\"}]}`))
	f.Add([]byte(strings.Repeat("[", 33) + strings.Repeat("]", 33)))
	f.Fuzz(func(t *testing.T, data []byte) {
		want := json.Valid(data) && len(data) <= MaxChunk
		decoder := json.NewDecoder(bytes.NewReader(data))
		decoder.UseNumber()
		for depth := 0; want; {
			token, err := decoder.Token()
			if err != nil {
				break
			}
			switch token {
			case json.Delim('['), json.Delim('{'):
				depth++
			case json.Delim(']'), json.Delim('}'):
				depth--
			}
			want = depth <= MaxDepth
		}
		if err := DecodeJSON(data, new(json.RawMessage)); (err == nil) != want {
			t.Errorf("got %v", err)
		}
	})
}
