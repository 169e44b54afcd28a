package goldsmith_test

import (
	"context"
	"path"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"
	"google.golang.org/protobuf/proto"

	goldsmith "goldsmith/clients/go"
	v1 "goldsmith/clients/go/goldsmithv1"
)

// A link lies between a client and the real server. It records calls, and breaks them to order.
type link struct {
	made   map[string][]*attempt
	faults map[string][]fault // by method, one for each coming call
	onCall func(method string)
}

// A fault ends a call with err once that many replies are through and the next is in hand.
// So with no replies, the server has done the work and its answer is lost.
type fault struct {
	err     error
	replies int
	early   bool // does not wait for the next reply
}

type attempt struct {
	grpc.ClientStream
	metadata metadata.MD
	requests []proto.Message
	fault    fault
}

func linked(t *testing.T, retryFor time.Duration) (*link, *goldsmith.Client) {
	l := &link{made: map[string][]*attempt{}, faults: map[string][]fault{}}
	return l, shared.client(t, goldsmith.Options{RetryFor: retryFor, DialOptions: []grpc.DialOption{
		grpc.WithUnaryInterceptor(l.unary), grpc.WithStreamInterceptor(l.stream),
	}})
}

func (l *link) calls(method string) []*attempt { return l.made[method] }

func (l *link) breakNext(method string, faults ...fault) {
	l.faults[method] = append(l.faults[method], faults...)
}

func (l *link) begin(ctx context.Context, fullMethod string) *attempt {
	a, method := &attempt{}, path.Base(fullMethod)
	a.metadata, _ = metadata.FromOutgoingContext(ctx)
	if faults := l.faults[method]; len(faults) > 0 {
		a.fault, l.faults[method] = faults[0], faults[1:]
	}
	l.made[method] = append(l.made[method], a)
	if l.onCall != nil {
		l.onCall(method)
	}
	return a
}

func (l *link) unary(
	ctx context.Context, method string, request, reply any,
	conn *grpc.ClientConn, invoke grpc.UnaryInvoker, options ...grpc.CallOption,
) error {
	a := l.begin(ctx, method)
	if err := invoke(ctx, method, request, reply, conn, options...); err != nil {
		return err
	}
	return a.fault.err
}

func (l *link) stream(
	ctx context.Context, shape *grpc.StreamDesc, conn *grpc.ClientConn, method string,
	open grpc.Streamer, options ...grpc.CallOption,
) (_ grpc.ClientStream, err error) {
	a := l.begin(ctx, method)
	a.ClientStream, err = open(ctx, shape, conn, method, options...)
	return a, err
}

func (a *attempt) SendMsg(request any) error {
	a.requests = append(a.requests, request.(proto.Message))
	return a.ClientStream.SendMsg(request)
}

func (a *attempt) RecvMsg(reply any) error {
	if a.fault.early && a.fault.replies == 0 {
		return a.fault.err
	}
	if err := a.ClientStream.RecvMsg(reply); err != nil {
		return err
	}
	// Whether a search reports its progress depends on the machine's load.
	if news, ok := reply.(*v1.NextGroupResponse); ok && news.GetSearching() != nil {
		return nil
	}
	if a.fault.replies--; a.fault.replies < 0 {
		return a.fault.err
	}
	return nil
}
