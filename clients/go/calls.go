package goldsmith

import (
	"context"
	"io"
	"iter"
	"math/rand/v2"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
)

const (
	firstPause   = 50 * time.Millisecond
	longestPause = time.Second
)

// A retrier makes one RPC as often as it takes to finish.
type retrier struct {
	client *Client
	giveUp time.Time // zero until an attempt fails
	pause  time.Duration
}

// final marks an error that is to reach the caller as it is, whatever it wraps.
type final struct{ error }

// progressed restarts the clock, after a step that will not have to be repeated.
func (r *retrier) progressed() { r.giveUp = time.Time{} }

// run repeats attempt until it succeeds, fails for good or runs out of time. The context that an
// attempt is given carries the metadata, and ends with it, which frees any stream left open.
func (r *retrier) run(ctx context.Context, sessionID string, attempt func(context.Context) error) error {
	for {
		err := r.once(ctx, sessionID, attempt)
		if err == nil {
			return nil
		}
		if own, ok := err.(final); ok {
			return own.error
		}
		if ctx.Err() != nil {
			return fromContext(ctx)
		}
		if r.client.conn.GetState() == connectivity.Shutdown {
			return failure(codes.Canceled, "the client is closed")
		}
		failed := fromStatus(status.Convert(err), r.client.address)
		if !failed.transient() {
			return failed
		}
		if r.giveUp.IsZero() {
			r.giveUp, r.pause = time.Now().Add(r.client.retryFor), firstPause
		}
		pause := r.pause/2 + rand.N(r.pause/2)
		r.pause = min(2*r.pause, longestPause)
		if time.Until(r.giveUp) < pause {
			return failed
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			ended := fromContext(ctx)
			ended.Message += ", after: " + failed.Message
			return ended
		}
	}
}

func (r *retrier) once(ctx context.Context, sessionID string, attempt func(context.Context) error) error {
	// The server reads one value of each key, so any that the caller's context has are replaced.
	headers, _ := metadata.FromOutgoingContext(ctx)
	headers = metadata.Join(headers)
	// An id that no header can hold is no session's id, and the server will say so.
	if fitsHeader(sessionID) && len(sessionID) <= 128 {
		headers.Set("goldsmith-session-id", sessionID)
	}
	if r.client.token != nil {
		token, err := r.client.token(ctx)
		if err != nil {
			return final{err}
		}
		if token = strings.TrimSpace(token); !fitsHeader(token) {
			return final{invalid("the token must be printable ASCII, with no spaces")}
		}
		headers.Set("authorization", "Bearer "+token)
	}
	ctx, cancel := context.WithCancel(metadata.NewOutgoingContext(ctx, headers))
	defer cancel()
	return attempt(ctx)
}

func fitsHeader(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '!' || r > '~' })
}

// call makes a unary RPC. A retry sends the same request, and so the same request id.
func call[Request proto.Message, Reply any](
	ctx context.Context,
	client *Client,
	method func(context.Context, Request, ...grpc.CallOption) (*Reply, error),
	request Request,
) (reply *Reply, err error) {
	if err := checkText(request); err != nil {
		return nil, err
	}
	sessionID := ""
	if named, ok := any(request).(interface{ GetSessionId() string }); ok {
		sessionID = named.GetSessionId()
	}
	err = (&retrier{client: client}).run(ctx, sessionID, func(ctx context.Context) (err error) {
		reply, err = method(ctx, request)
		return err
	})
	return reply, err
}

// erase makes a unary RPC that deletes something, and so leaves no request id to know a repeat by.
func erase[Request proto.Message, Reply any](
	ctx context.Context,
	client *Client,
	method func(context.Context, Request, ...grpc.CallOption) (*Reply, error),
	request Request,
) error {
	repeated := false
	_, err := call(ctx, client, func(ctx context.Context, request Request, _ ...grpc.CallOption) (*Reply, error) {
		reply, err := method(ctx, request)
		if repeated && status.Code(err) == codes.NotFound {
			return nil, nil // An earlier attempt went through, and only its reply was lost.
		}
		repeated = true
		return reply, err
	}, request)
	return err
}

// receive reads a reply that is due. Every stream spells out its end, so one that just stops is broken.
func receive[Reply any](stream interface{ Recv() (*Reply, error) }) (*Reply, error) {
	reply, err := stream.Recv()
	if err == io.EOF {
		return nil, status.Error(codes.Unavailable, "the reply was cut short")
	}
	return reply, err
}

// finish waits for the status that follows a stream's last reply. Hanging up before it would have
// the server and any proxy count the call as cancelled.
func finish[Reply any](stream interface{ Recv() (*Reply, error) }) {
	_, _ = stream.Recv()
}

// sequence makes an iterator of a function that emits items until emit returns false.
// An error is the iterator's last item.
func sequence[T any](produce func(emit func(T) bool) error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		if err := produce(func(item T) bool { return yield(item, nil) }); err != nil {
			var none T
			yield(none, err)
		}
	}
}

func pages[T any](fetch func(token string) (items []T, next string, err error)) iter.Seq2[T, error] {
	return sequence(func(emit func(T) bool) error {
		for token := ""; ; {
			items, next, err := fetch(token)
			if err != nil {
				return err
			}
			for _, item := range items {
				if !emit(item) {
					return nil
				}
			}
			if token = next; token == "" {
				return nil
			}
		}
	})
}
