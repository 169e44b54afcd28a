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
	// ExcludeRewrites has the ids of rewrites to leave out with all their members.
	ExcludeRewrites []uint32
	// Turn has the ids of rewrites that are to go against the rest of the group.
	Turn []uint32
	// Results leads from a rewrite's id to the text that both its values become.
	Results map[uint32]string
}

func (o ApproveOptions) corrections() (corrections []*v1.Correction) {
	for _, id := range o.Turn {
		corrections = append(corrections, &v1.Correction{RewriteId: id})
	}
	for id, result := range o.Results {
		corrections = append(corrections, &v1.Correction{RewriteId: id, Result: &result})
	}
	return corrections
}

// Approve applies a group.
func (s *Session) Approve(ctx context.Context, groupID uint64, options ApproveOptions) (*v1.Verdict, error) {
	if len(options.ExcludeRewrites)+len(options.Turn)+len(options.Results) > 0 {
		return s.decide(ctx, groupID, v1.Decision_DECISION_APPROVE_AMENDED, options)
	}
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
		ExcludedRewriteIds: options.ExcludeRewrites, Corrections: options.corrections(),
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

// HistoryOptions says which page of the audit trail [Session.History] returns.
type HistoryOptions struct {
	// Offset passes over this many. With a Limit of zero the server chooses how many to send.
	Offset, Limit uint32
	// AfterRevision keeps the verdicts that were given or undone after it.
	AfterRevision uint64
}

// History returns a page of the audit trail, newest first.
func (s *Session) History(ctx context.Context, options HistoryOptions) (*v1.ListVerdictsResponse, error) {
	return call(ctx, s.client, s.client.stub.ListVerdicts, &v1.ListVerdictsRequest{
		SessionId: s.id, NewestFirst: true,
		Offset: options.Offset, PageSize: options.Limit, AfterRevision: options.AfterRevision,
	})
}

// Progress says how far the review has come, and which of the reviewer's verdicts to undo or spread.
func (s *Session) Progress(ctx context.Context) (*v1.GetProgressResponse, error) {
	return call(ctx, s.client, s.client.stub.GetProgress, &v1.GetProgressRequest{
		SessionId: s.id, Reviewer: s.reviewer,
	})
}

// Dependents returns the later approvals that would lose members if this verdict were undone.
func (s *Session) Dependents(ctx context.Context, verdictID uint64) ([]*v1.Verdict, error) {
	reply, err := call(ctx, s.client, s.client.stub.PreviewUndo, &v1.PreviewUndoRequest{
		SessionId: s.id, VerdictId: verdictID,
	})
	return reply.GetDependents(), err
}

// Undo takes back a verdict, an override or a flag. The reply names the later verdicts that
// relied on it.
func (s *Session) Undo(ctx context.Context, verdictID uint64) (*v1.UndoVerdictResponse, error) {
	return s.undo(ctx, verdictID, false)
}

// UndoAndRelease is like [Session.Undo], but the reviewer also lets go of their groups, so that an
// undone question can come next.
func (s *Session) UndoAndRelease(ctx context.Context, verdictID uint64) (*v1.UndoVerdictResponse, error) {
	return s.undo(ctx, verdictID, true)
}

func (s *Session) undo(ctx context.Context, verdictID uint64, release bool) (*v1.UndoVerdictResponse, error) {
	return call(ctx, s.client, s.client.stub.UndoVerdict, &v1.UndoVerdictRequest{
		SessionId: s.id, RequestId: rand.Text(), Reviewer: s.reviewer, VerdictId: verdictID,
		ReleaseGroups: release,
	})
}

// SetGoldenValue overrides a golden value. If the cluster is named by a record, the override
// follows that record in a rule book.
func (s *Session) SetGoldenValue(
	ctx context.Context, cluster *v1.ClusterRef, column string, value Value,
) (*v1.Verdict, error) {
	return s.override(ctx, cluster, column, value, nil)
}

// ReplaceGoldenValue overrides a golden value as it was seen in a cluster from [Session.Cluster] or
// [Session.Search]. It returns [ErrConflict] if another override of it was set or undone since.
func (s *Session) ReplaceGoldenValue(
	ctx context.Context, seen *Cluster, column string, value Value,
) (*v1.Verdict, error) {
	return s.override(ctx, ByIndex(seen.Index), column, value, &seen.Revision)
}

func (s *Session) override(
	ctx context.Context, cluster *v1.ClusterRef, column string, value Value, seen *uint64,
) (*v1.Verdict, error) {
	if fault := value.fault(); fault != "" {
		return nil, invalid("the golden value %s", fault)
	}
	reply, err := call(ctx, s.client, s.client.stub.SetGoldenValue, &v1.SetGoldenValueRequest{
		SessionId: s.id, RequestId: rand.Text(), Reviewer: s.reviewer,
		Cluster: cluster, Column: column, Value: value.optional(), SeenRevision: seen,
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
