package goldsmith

import (
	"context"
	"iter"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	v1 "goldsmith/clients/go/goldsmithv1"
)

// ResultOptions says which results to send. The zero value asks for every cluster with its
// records, in upload order, as of the latest revision.
type ResultOptions struct {
	// Records can leave out the records, or just their values.
	Records v1.RecordDetail
	// Lineage fills [Cluster.Lineage] and [Record.Changes], and takes several times as long.
	Lineage bool
	// Order can put the most doubtful clusters first.
	Order v1.ClusterOrder
	// Limit stops after this many clusters. Zero means all.
	Limit uint32
	// Revision pins the results, so that several calls agree while others review.
	Revision *uint64
}

// Consolidate gives every cluster with its golden record, all as of one revision. A broken stream
// resumes after the last whole cluster. The session stays open.
func (s *Session) Consolidate(ctx context.Context, options ResultOptions) iter.Seq2[*Cluster, error] {
	return sequence(func(emit func(*Cluster) bool) error {
		_, err := s.results(ctx, &v1.ApplyAndConsolidateRequest{
			SessionId:      s.id,
			Records:        options.Records,
			IncludeLineage: options.Lineage,
			Order:          options.Order,
			Limit:          unlessZero(options.Limit),
			Revision:       options.Revision,
		}, emit)
		return err
	})
}

// SummaryOptions says which revision [Session.Summary] is of.
type SummaryOptions struct {
	// Revision is nil for the latest.
	Revision *uint64
}

// Summary returns the totals, the learned source weights, what was found in each column, and
// counts of the dates and numbers that could not be read.
func (s *Session) Summary(ctx context.Context, options SummaryOptions) (*v1.Summary, error) {
	return s.results(ctx, &v1.ApplyAndConsolidateRequest{
		SessionId: s.id,
		Records:   v1.RecordDetail_RECORD_DETAIL_NONE,
		Limit:     new(uint32),
		Revision:  options.Revision,
	}, func(*Cluster) bool { return true })
}

// results keeps in the request the revision, engine version and offset at which to resume.
func (s *Session) results(
	ctx context.Context, request *v1.ApplyAndConsolidateRequest, emit func(*Cluster) bool,
) (summary *v1.Summary, err error) {
	if err := checkText(request); err != nil {
		return nil, err
	}
	withRecords := request.Records != v1.RecordDetail_RECORD_DETAIL_NONE
	retry := &retrier{client: s.client}
	err = retry.run(ctx, s.id, func(ctx context.Context) error {
		stream, err := s.client.stub.ApplyAndConsolidate(ctx, proto.CloneOf(request))
		if err != nil {
			return err
		}
		var pending []*Cluster // between replies, at most one, whose records are still coming
		for {
			reply, err := receive(stream)
			if err != nil {
				return err
			}
			request.Revision = proto.Uint64(reply.Revision)
			request.EngineVersion = proto.Uint32(reply.EngineVersion)
			if summary = reply.GetSummary(); summary != nil {
				finish(stream)
				return nil
			}
			pending = slices.Concat(pending, readClusters(reply.GetBatch()))
			deal(readRecords(reply.GetBatch().GetRecords()), pending)
			for len(pending) > 0 && (!withRecords || len(pending[0].Records) == pending[0].Size) {
				if !emit(pending[0]) {
					return nil
				}
				pending = pending[1:]
				request.Offset++
				retry.progressed()
			}
		}
	})
	return summary, err
}

// Cluster returns one cluster with its records and lineage. Name it with [ByID], [ByIndex] or
// [ByRecord].
func (s *Session) Cluster(ctx context.Context, cluster *v1.ClusterRef) (*Cluster, error) {
	reply, err := call(ctx, s.client, s.client.stub.GetCluster, &v1.GetClusterRequest{
		SessionId: s.id, Cluster: cluster,
	})
	if err != nil {
		return nil, err
	}
	clusters := readClusters(reply.Cluster)
	if len(clusters) != 1 {
		return nil, failure(codes.Internal, "the server sent %d clusters for one", len(clusters))
	}
	deal(readRecords(reply.Cluster.Records), clusters)
	clusters[0].Revision = reply.Revision
	return clusters[0], nil
}
