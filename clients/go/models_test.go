package goldsmith_test

import (
	"iter"
	"testing"

	goldsmith "goldsmith/clients/go"
	v1 "goldsmith/clients/go/goldsmithv1"
)

func reviewedModel(t *testing.T, client *goldsmith.Client) []byte {
	session := start(t, client, names)
	must(session.Approve(t.Context(), must(session.NextGroup(t.Context(), best))(t).Id, asShown))(t)
	return must(session.ExportModel(t.Context(), goldsmith.ExportOptions{}))(t).Model
}

func batch(cluster string, values ...string) goldsmith.Batch {
	batch := goldsmith.Batch{Columns: []string{"cluster", "value"}}
	for _, value := range values {
		batch.Rows = append(batch.Rows, goldsmith.Texts(cluster, value))
	}
	return batch
}

func inTurn(batches ...goldsmith.Batch) iter.Seq2[goldsmith.Batch, error] {
	return func(yield func(goldsmith.Batch, error) bool) {
		for _, batch := range batches {
			if !yield(batch, nil) {
				return
			}
		}
	}
}

func TestAModelIsPublishedAppliedAndDeleted(t *testing.T) {
	ctx, client := t.Context(), plainClient(t)
	file := reviewedModel(t, client)
	first := must(client.PublishModel(ctx, "people", file))(t)
	must(client.PublishModel(ctx, "people", file))(t)
	latest := must(client.Model(ctx, "people", 0))(t)
	equal(t, []uint32{first.Version, latest.Version}, []uint32{1, 2})
	equal(t, must(latest.Download(ctx))(t), file)

	answer := must(latest.Consolidate(ctx, batch("x", "Orr, Kim", "Kim Orr"), goldsmith.ApplyOptions{}))(t)
	equal(t, valuesOf(answer.Clusters[0]), []string{"Kim Orr", "Kim Orr"})
	equal(t, answer.Clusters[0].Golden["value"], text("Kim Orr"))
	_, err := latest.Consolidate(ctx, goldsmith.Batch{Arrow: []byte("no stream")}, goldsmith.ApplyOptions{})
	fails(t, err, goldsmith.ErrInvalidInput, "not a valid Arrow")

	next := upload([][]string{{"Orr, Kim", "Kim Orr"}})
	next.Spec, next.Model = nil, file
	equal(t, current(t, must(client.CreateSession(ctx, next))(t)), [][]string{{"Kim Orr", "Kim Orr"}})

	succeed(t, latest.Delete(ctx))
	equal(t, len(collect(t, client.Models(ctx, "people"))), 1)
	succeed(t, client.DeleteModel(ctx, "people"))
	_, err = first.Consolidate(ctx, batch("x", "a"), goldsmith.ApplyOptions{})
	fails(t, err, goldsmith.ErrNotFound, "version 1 of model")
}

func TestAStreamOutlastsARestartAndStillNoticesACutCluster(t *testing.T) {
	server := ownServer(t)
	client := server.client(t, goldsmith.Options{})
	model := must(client.PublishModel(t.Context(), "people", reviewedModel(t, client)))(t)
	batches := inTurn(batch("a", "Orr, Kim", "Kim Orr"), batch("b", "Wu"), batch("a", "K. Orr"))

	var golden []string
	for answer, err := range model.ConsolidateStream(t.Context(), batches, goldsmith.ApplyOptions{}) {
		if err != nil {
			equal(t, err.(*goldsmith.Error).Reason, v1.ErrorReason_ERROR_REASON_CLUSTER_SPLIT)
			golden = append(golden, "cut")
			break
		}
		if golden = append(golden, answer.Clusters[0].Golden["value"].Text); len(golden) == 1 {
			server.restart(t)
		}
	}
	equal(t, golden, []string{"Kim Orr", "Wu", "cut"})
}
