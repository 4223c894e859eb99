package client

import (
	"context"
	"errors"
	"io"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/protocol"
)

// The stages of learning that the browser announces.
const (
	StageWatching = "watching"
	StageReview   = "review"
)

const maxRecording = 32 << 20

// Learn raises the card of a site that has the learn capability. It waits for the user to answer
// that, to use the site, and to share the recording, which it returns as JSON.
func (c *Client) Learn(ctx context.Context, opts PairOptions, onStage func(stage string)) (recording []byte, err error) {
	err = c.withCard(ctx, opts, func(conn *connection, card string) (err error) {
		recording, err = c.awaitRecording(ctx, conn, card, onStage)
		return err
	})
	return recording, err
}

func (c *Client) awaitRecording(ctx context.Context, conn *connection, card string, onStage func(string)) (recording []byte, err error) {
	stream, err := conn.Open(ctx, protocol.Head{Op: protocol.OpLearn, Card: card}, nil, true)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	defer context.AfterFunc(ctx, stream.Close)()
	started := false
	err = stream.Answer(ctx, new(struct{}), func(notice protocol.Notice) {
		onStage(notice.Stage)
		if !started {
			started = true
			// This notes the approval while it lasts. If that fails, the next pairing only counts as one more try.
			_, _ = c.withLedger(ctx, conn, nil)
		}
	})
	if err == nil {
		recording, err = io.ReadAll(io.LimitReader(stream, maxRecording))
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case started && errors.Is(err, session.ErrLost):
		return nil, failure.New(failure.CodeNoBrowser, "the browser went away, and the recording with it", "Run `tabwire learn` again.")
	case !started && errors.As(err, new(*protocol.Failure)):
		// The caller gets this refusal now, so the ledger must not keep it for the next card.
		_, _ = c.withLedger(ctx, conn, nil)
	}
	return recording, err
}
