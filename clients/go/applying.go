package goldsmith

import (
	"context"
	"errors"
	"io"
	"iter"
	"maps"
	"slices"

	v1 "goldsmith/clients/go/goldsmithv1"
)

// A Batch is some whole clusters, in any order, with every column that the model has. It has
// either Columns and Rows, or Arrow.
type Batch struct {
	// Columns names the values of each row.
	Columns []string
	// Rows has a row for each record.
	Rows [][]Value
	// Arrow is an Arrow IPC stream, not compressed, whose columns are strings or integers.
	Arrow []byte
}

// An Answer is what a model makes of one [Batch], in the batch's own form.
type Answer struct {
	// Clusters are in the order of their first rows. Indexes and positions count within the batch.
	Clusters []*Cluster
	// GoldenArrow, StandardizedArrow and LineageArrow are Arrow IPC streams.
	GoldenArrow, StandardizedArrow, LineageArrow []byte
	// Unknown is what the model did not know in these records.
	Unknown *v1.Unknown
}

// ApplyOptions says what an [Answer] holds. The zero value asks for the records, with no lineage.
type ApplyOptions struct {
	// Records can leave out the records, or just their values.
	Records v1.RecordDetail
	// Lineage says why each value is what it is, by the verdict ids of the model's session.
	Lineage bool
}

// Consolidate standardizes whole clusters and builds their golden records. Nothing is stored.
func (m *Model) Consolidate(ctx context.Context, batch Batch, options ApplyOptions) (*Answer, error) {
	request, err := m.request(batch, options)
	if err != nil {
		return nil, err
	}
	reply, err := call(ctx, m.client, m.client.stub.Consolidate, request)
	if err != nil {
		return nil, err
	}
	return readAnswer(reply), nil
}

// ConsolidateStream gives an answer to each batch in turn, over one stream. A megabyte or two a
// batch suits best. A cluster that is in two batches ends it with [ErrInvalidInput], and a broken
// stream resumes at the batch that has had no answer.
func (m *Model) ConsolidateStream(
	ctx context.Context, batches iter.Seq2[Batch, error], options ApplyOptions,
) iter.Seq2[*Answer, error] {
	return sequence(func(emit func(*Answer) bool) error {
		next, stop := iter.Pull2(m.requests(batches, options))
		defer stop()
		unanswered, err, more := next()
		if !more || err != nil {
			return err
		}
		retry := &retrier{client: m.client}
		return retry.run(ctx, "", func(ctx context.Context) error {
			stream, err := m.client.stub.ConsolidateStream(ctx)
			if err != nil {
				return err
			}
			for {
				// After io.EOF the call has ended, and its status says why.
				err := stream.Send(&v1.ConsolidateStreamRequest{Request: unanswered})
				if err != nil && !errors.Is(err, io.EOF) {
					return err
				}
				reply, err := receive(stream)
				if err != nil {
					return err
				}
				retry.progressed()
				if !emit(readAnswer(reply.Response)) {
					return nil
				}
				if unanswered, err, more = next(); err != nil {
					return final{err}
				} else if !more {
					_ = stream.CloseSend()
					finish(stream)
					return nil
				}
			}
		})
	})
}

// requests also notices a cluster of rows that is cut in two, which the server cannot after a retry.
func (m *Model) requests(
	batches iter.Seq2[Batch, error], options ApplyOptions,
) iter.Seq2[*v1.ConsolidateRequest, error] {
	return sequence(func(emit func(*v1.ConsolidateRequest) bool) error {
		seen := map[string]bool{}
		for batch, err := range batches {
			if err != nil {
				return err
			}
			request, err := m.request(batch, options)
			if err != nil {
				return err
			}
			own := map[string]bool{}
			if column := slices.Index(batch.Columns, m.ClusterColumn); column >= 0 {
				for _, row := range batch.Rows {
					id := row[column].Text
					if seen[id] {
						split := invalid("cluster %q is cut in two: send it whole, in one batch", id)
						split.Reason = v1.ErrorReason_ERROR_REASON_CLUSTER_SPLIT
						return split
					}
					own[id] = id != ""
				}
			}
			maps.Copy(seen, own)
			if !emit(request) {
				return nil
			}
		}
		return nil
	})
}

func (m *Model) request(batch Batch, options ApplyOptions) (*v1.ConsolidateRequest, error) {
	request := &v1.ConsolidateRequest{
		Name: m.Name, Version: m.Version, Records: options.Records, IncludeLineage: options.Lineage,
	}
	if (len(batch.Arrow) == 0) == (len(batch.Columns) == 0) {
		return nil, invalid("a batch needs either Columns and Rows, or Arrow")
	}
	if len(batch.Arrow) > 0 {
		request.Input = &v1.ConsolidateRequest_Arrow{Arrow: batch.Arrow}
		return request, nil
	}
	layout := Upload{Columns: batch.Columns}
	packed := layout.emptyBatch()
	if err := checkText(packed); err != nil {
		return nil, err
	}
	for _, row := range batch.Rows {
		if _, err := layout.measure(row, packed.RecordCount); err != nil {
			return nil, err
		}
		for i, value := range row {
			pack(packed.Columns[i].Values, value)
		}
		packed.RecordCount++
	}
	request.Input = &v1.ConsolidateRequest_Batch{Batch: packed}
	return request, nil
}

func readAnswer(reply *v1.ConsolidateResponse) *Answer {
	clusters := readClusters(reply.GetBatch())
	deal(readRecords(reply.GetBatch().GetRecords()), clusters)
	return &Answer{
		Clusters:          clusters,
		GoldenArrow:       reply.GetGoldenArrow(),
		StandardizedArrow: reply.GetStandardizedArrow(),
		LineageArrow:      reply.GetLineageArrow(),
		Unknown:           reply.GetUnknown(),
	}
}
