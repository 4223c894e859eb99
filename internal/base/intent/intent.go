// Package intent carries what a program says about its own request in the
// request's context, where both routes can read it.
package intent

import "context"

// Intent has the fields of bridge.Intent, which documents them.
type Intent struct {
	Tool     string
	Summary  string
	Class    string
	ReadOnly bool
}

type key struct{}

// With attaches an intent to the requests that are made with the returned context.
func With(ctx context.Context, stated Intent) context.Context {
	return context.WithValue(ctx, key{}, stated)
}

// Of returns the context's intent, or the zero value if it has none.
func Of(ctx context.Context) Intent {
	stated, _ := ctx.Value(key{}).(Intent)
	return stated
}

type noticeKey struct{}

// WithWaitNotice has notify called whenever a request that is made with the returned context starts to wait for the user.
func WithWaitNotice(ctx context.Context, notify func()) context.Context {
	return context.WithValue(ctx, noticeKey{}, notify)
}

// AnnounceWait calls the function from [WithWaitNotice], if there is one.
func AnnounceWait(ctx context.Context) {
	if notify, _ := ctx.Value(noticeKey{}).(func()); notify != nil {
		notify()
	}
}
