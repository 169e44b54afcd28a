package goldsmith

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"iter"

	"google.golang.org/grpc"

	v1 "goldsmith/clients/go/goldsmithv1"
)

// ApproveOptions qualifies an approval. The zero value applies every member as shown.
type ApproveOptions struct {
	// Reverse turns each member's After into its Before.
	Reverse bool
	// Exclude has the ids of members to leave out. Their pairs of values are never offered again.
	Exclude []uint32
}

// Approve applies a group.
func (s *Session) Approve(ctx context.Context, groupID uint64, options ApproveOptions) (*v1.Verdict, error) {
	return s.decide(ctx, groupID, v1.Decision_DECISION_APPROVE, options)
}

// Reject changes nothing, and the question is never asked again.
func (s *Session) Reject(ctx context.Context, groupID uint64) (*v1.Verdict, error) {
	return s.decide(ctx, groupID, v1.Decision_DECISION_REJECT, ApproveOptions{})
}

// Skip leaves a group to other reviewers, or until last.
func (s *Session) Skip(ctx context.Context, groupID uint64) (*v1.Verdict, error) {
	return s.decide(ctx, groupID, v1.Decision_DECISION_SKIP, ApproveOptions{})
}

func (s *Session) decide(
	ctx context.Context, groupID uint64, decision v1.Decision, options ApproveOptions,
) (*v1.Verdict, error) {
	reply, err := call(ctx, s.client, s.client.submit, &v1.SubmitVerdictRequest{
		SessionId: s.id, RequestId: rand.Text(), Reviewer: s.reviewer,
		GroupId: groupID, Decision: decision,
		Reverse: options.Reverse, ExcludedMemberIds: options.Exclude,
	})
	return reply.GetVerdict(), err
}

// submit gives each verdict a stream of its own, so that none is held open while a person thinks.
func (c *Client) submit(
	ctx context.Context, request *v1.SubmitVerdictRequest, options ...grpc.CallOption,
) (*v1.SubmitVerdictResponse, error) {
	stream, err := c.stub.SubmitVerdict(ctx, options...)
	if err != nil {
		return nil, err
	}
	// EOF means that the call has ended, and its status says why.
	if err := stream.Send(request); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if err := stream.CloseSend(); err != nil {
		return nil, err
	}
	reply, err := receive(stream)
	if err == nil {
		finish(stream)
	}
	return reply, err
}

// Verdicts gives the audit trail, oldest first, with the verdicts that were undone.
func (s *Session) Verdicts(ctx context.Context) iter.Seq2[*v1.Verdict, error] {
	return pages(func(token string) ([]*v1.Verdict, string, error) {
		reply, err := call(ctx, s.client, s.client.stub.ListVerdicts, &v1.ListVerdictsRequest{
			SessionId: s.id, PageToken: token,
		})
		return reply.GetVerdicts(), reply.GetNextPageToken(), err
	})
}

// Undo takes back a verdict, an override or a flag. The reply names the later verdicts that
// relied on it.
func (s *Session) Undo(ctx context.Context, verdictID uint64) (*v1.UndoVerdictResponse, error) {
	return call(ctx, s.client, s.client.stub.UndoVerdict, &v1.UndoVerdictRequest{
		SessionId: s.id, RequestId: rand.Text(), Reviewer: s.reviewer, VerdictId: verdictID,
	})
}

// SetGoldenValue overrides a golden value. If the cluster is named by a record, the override
// follows that record in a rule book.
func (s *Session) SetGoldenValue(
	ctx context.Context, cluster *v1.ClusterRef, column string, value Value,
) (*v1.Verdict, error) {
	if fault := value.fault(); fault != "" {
		return nil, invalid("the golden value %s", fault)
	}
	reply, err := call(ctx, s.client, s.client.stub.SetGoldenValue, &v1.SetGoldenValueRequest{
		SessionId: s.id, RequestId: rand.Text(), Reviewer: s.reviewer,
		Cluster: cluster, Column: column, Value: value.optional(),
	})
	return reply.GetVerdict(), err
}

// Flag marks a cluster that the matcher got wrong, and keeps later verdicts from changing it.
func (s *Session) Flag(ctx context.Context, cluster *v1.ClusterRef, note string) (*v1.Verdict, error) {
	reply, err := call(ctx, s.client, s.client.stub.FlagCluster, &v1.FlagClusterRequest{
		SessionId: s.id, RequestId: rand.Text(), Reviewer: s.reviewer, Cluster: cluster, Note: note,
	})
	return reply.GetVerdict(), err
}
