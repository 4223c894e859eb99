package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/redirect"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/client/session"
	"github.com/tabwire/tabwire/protocol"
)

// verdictTime is how long a canceled write waits to hear whether it was sent.
const verdictTime = time.Second

// Send sends one request through the browser, and follows no redirect. Its error is a *failure.Error.
func (c *Client) Send(req *http.Request) (*redirect.Hop, error) {
	r := &request{client: c, req: req, body: newUpload(req)}
	defer r.body.close()
	if err := c.checkFetch(req); err != nil {
		return nil, err
	}
	hop, err := r.hop(protocol.OpFetch)
	if err == nil && r.answer.Upgraded {
		upgrade(hop.Response)
	}
	return hop, err
}

// request is one request on its way to an answer.
//
// It is offered to a session with the browser. If that session is lost before
// the answer comes, there are three cases:
//
//   - The browser cannot have received all of it. It is offered to a new session.
//   - It is a read. It is offered again with the mark Again, so the extension
//     refuses it unless it too classes the request as a read.
//   - It is a write. The caller gets outcome_unknown.
type request struct {
	client  *Client
	req     *http.Request
	body    *upload
	head    protocol.Head
	verdict class.Verdict
	write   bool // by the scope that this client declares
	// mayWrite is also true of a request that only the declared scope makes a read.
	// The extension takes that for a write while the user has yet to approve a changed scope.
	mayWrite bool

	sent    bool // the site may have received it, in any session
	waiting bool // for the user
	stream  *session.Stream
	answer  protocol.Response
}

func (r *request) hop(op string) (*redirect.Hop, error) {
	if r.client.options.Site != nil {
		return r.client.answerLocally(op, r.req)
	}
	if err := r.send(op); err != nil {
		return nil, failure.From(err)
	}
	hop := &redirect.Hop{
		Response: newResponse(r.req, r.answer, r.stream),
		Class:    cmp.Or(r.answer.Class, r.verdict.Class), // An older extension does not report it.
		Note:     r.answer.Note, Token: r.answer.Token, Withheld: r.answer.Withheld,
	}
	if r.verdict.Doubtful && hop.Class == class.Read {
		hop.Doubt = new(r.verdict)
	}
	return hop, nil
}

func (r *request) send(op string) (err error) {
	ctx := r.req.Context()
	if r.head, err = r.client.requestHead(op, r.req); err != nil {
		return err
	}
	if err := cmp.Or(ctx.Err(), r.body.readStart(ctx)); err != nil {
		return err
	}
	r.head.Size = r.body.size
	r.classify()

	tries := tries{client: r.client}
	for again := true; again; {
		var conn *connection
		if conn, err = tries.pairedSession(ctx); err == nil {
			err = r.offer(ctx, conn)
		}
		again, err = tries.conclude(ctx, err)
	}
	if err != nil {
		failed := failure.From(err)
		failed.Sent = failed.Sent || r.sent
		return failed
	}
	return nil
}

// classify guesses the class, for a request that gets no answer: it decides whether that one is safe to
// offer again. The extension decides what is allowed, and its answer names the class that it chose.
func (r *request) classify() {
	described := class.Head(r.req)
	described.Rendered = r.head.Op == protocol.OpReadPage
	if r.body.whole {
		described.Body, described.Unread = r.body.start, false
	}
	r.verdict = class.Of(described, &r.client.declaration.Scope)
	r.write = r.verdict.Class != class.Read
	r.mayWrite = r.write || class.Of(described, nil).Class != class.Read
}

// enforceForOldExtension does in the client what an extension without the reads feature does not. It refuses
// a read-only request that writes or that would be sent with the page's Referer, and claims the stricter class.
func (r *request) enforceForOldExtension(conn *connection) error {
	// A long body makes a request a write here only because it was not read.
	isCertain := r.body.whole || r.verdict.Class == class.Destructive
	switch readOnly := r.head.Intent.ReadOnly; {
	case readOnly && r.write && (isCertain || !slices.Contains(conn.Features, scope.FeatureRules)):
		return r.verdict.RefuseReadOnly(r.head.Method)
	case readOnly && r.verdict.Doubtful:
		return failure.New(failure.CodeVersionMismatch,
			fmt.Sprintf("this link may change something, and the extension in %q (version %q) cannot send it as a read", conn.Browser.Name, conn.Browser.Version), updateExtension)
	case r.write && isCertain:
		r.head.Intent.Class = r.verdict.Class
	}
	return nil
}

// offer sends the request in one session, and waits for the head of its answer.
// It returns a bare session.ErrLost only if the request may be offered again.
func (r *request) offer(ctx context.Context, conn *connection) (err error) {
	if !slices.Contains(conn.Features, scope.FeatureReads) {
		if err := r.enforceForOldExtension(conn); err != nil {
			return err
		}
	}
	if r.stream, err = conn.Open(ctx, r.head, r.body.start, r.body.whole); err != nil {
		return err
	}
	if !r.body.whole {
		go r.body.send(ctx, r.stream)
	}
	err = r.stream.Answer(ctx, &r.answer, r.noticed)
	if err != nil && errors.Is(err, ctx.Err()) {
		err = r.giveUp(ctx)
	}
	if err == nil {
		return nil
	}
	r.stream.Close()
	if errors.As(err, new(*protocol.Failure)) || errors.As(err, new(*failure.Error)) {
		r.sent = r.sent || failure.From(err).Sent
		return err
	}
	arrived := r.head.Op == protocol.OpFetch && r.stream.MayHaveArrived()
	if arrived && (r.write || r.mayWrite && conn.standing.Pairing == protocol.Changed) {
		return failure.OutcomeUnknown(r.head.Method, failure.From(err))
	}
	r.sent = r.sent || arrived
	r.head.Again = r.sent
	if errors.Is(err, session.ErrLost) && !r.body.rewind() {
		return failure.From(err)
	}
	return err
}

func (r *request) noticed(notice protocol.Notice) {
	if r.waiting = notice.Waiting; r.waiting {
		intent.AnnounceWait(r.req.Context())
	}
}

// giveUp cancels a request whose context has ended. Only the browser knows whether
// a write has left, and it may still be in a queue or waiting for the user.
func (r *request) giveUp(ctx context.Context) error {
	r.stream.Cancel()
	if !r.stream.MayHaveArrived() || !r.mayWrite && !r.waiting {
		return ctx.Err()
	}
	verdictCtx, cancel := context.WithTimeout(context.WithoutCancel(ctx), verdictTime)
	defer cancel()
	err := r.stream.Answer(verdictCtx, &r.answer, func(notice protocol.Notice) { r.waiting = notice.Waiting })
	verdict, ok := errors.AsType[*protocol.Failure](err)
	switch e := failure.From(ctx.Err()); {
	case err == nil:
		return nil // the answer crossed the cancel
	case !ok:
		return ctx.Err()
	case verdict.Code == failure.CodeOutcomeUnknown:
		return failure.OutcomeUnknown(r.head.Method, e)
	case verdict.Code != failure.CodeCanceled:
		return verdict
	case r.waiting && !verdict.Sent && e.Code == failure.CodeTimeout:
		return unanswered(ctx)
	default:
		e.Sent = verdict.Sent
		return e
	}
}

func unanswered(ctx context.Context) error {
	return &failure.Error{
		Code:    failure.CodeApprovalRequired,
		Message: "the deadline passed before the user answered the card; nothing was sent",
		Remedy:  "Answer the card in the tabwire popup, then make the same request again.",
		Err:     ctx.Err(),
	}
}
