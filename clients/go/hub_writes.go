package goldsmith

import (
	"context"
	"crypto/rand"
	"iter"
	"slices"

	v1 "goldsmith/clients/go/goldsmithv1"
)

// A Sync is all of a hub's records, as after a night's matching.
type Sync struct {
	// Columns, Rows and Rereadable are as in an [Upload].
	Columns    []string
	Rows       iter.Seq2[[]Value, error]
	Rereadable bool
	// MaxDelete is how many master ids may lose all their records, as "250" or "20%". Empty means
	// a tenth, or three.
	MaxDelete string
	// TrustIDs goes on even if most ids have lost over half of their values, as row numbers do.
	TrustIDs bool
	// State is a --state file, whose master ids the hub keeps. It is for a first sync only.
	State []byte
}

// Sync replaces all of the hub's records. If it fails, nothing changes.
func (h *Hub) Sync(ctx context.Context, sync Sync) (run *v1.HubRun, err error) {
	header := &v1.SyncHeader{
		Hub: h.name, RequestId: rand.Text(), Reviewer: h.reviewer,
		MaxDelete: sync.MaxDelete, TrustIds: sync.TrustIDs,
	}
	if err := checkText(header); err != nil {
		return nil, err
	}
	upload := Upload{Columns: sync.Columns, Rows: sync.Rows, Rereadable: sync.Rereadable}
	err = upload.repeat(ctx, h.client, nil, func(ctx context.Context, messages uploadMessages) error {
		stream, err := h.client.hubs.SyncHub(ctx)
		if err != nil {
			return err
		}
		reply, err := send(stream, sync.messages(header, messages))
		run = reply.GetRun()
		return err
	})
	return run, err
}

// messages has the batches and the commit of an upload, after a sync's own header and state.
func (s Sync) messages(header *v1.SyncHeader, upload uploadMessages) iter.Seq2[*v1.SyncHubRequest, error] {
	return sequence(func(emit func(*v1.SyncHubRequest) bool) error {
		if !emit(&v1.SyncHubRequest{Part: &v1.SyncHubRequest_Header{Header: header}}) {
			return nil
		}
		for part := range slices.Chunk(s.State, batchBytes) {
			if !emit(&v1.SyncHubRequest{Part: &v1.SyncHubRequest_State{State: part}}) {
				return nil
			}
		}
		for message, err := range upload {
			request := &v1.SyncHubRequest{}
			switch {
			case err != nil:
				return err
			case message.GetBatch() != nil:
				request.Part = &v1.SyncHubRequest_Batch{Batch: message.GetBatch()}
			case message.GetCommit() != nil:
				request.Part = &v1.SyncHubRequest_Commit{Commit: message.GetCommit()}
			}
			if request.Part != nil && !emit(request) {
				return nil
			}
		}
		return nil
	})
}

// Upsert adds or replaces a few whole records. It returns their entities, and then any that lost
// records.
func (h *Hub) Upsert(ctx context.Context, columns []string, rows ...[]Value) ([]*Entity, error) {
	upload := Upload{Columns: columns}
	batch := upload.emptyBatch()
	for _, row := range rows {
		if _, err := upload.measure(row, batch.RecordCount); err != nil {
			return nil, err
		}
		for i, value := range row {
			pack(batch.Columns[i].Values, value)
		}
		batch.RecordCount++
	}
	reply, err := call(ctx, h.client, h.client.hubs.UpsertRecords, &v1.UpsertRecordsRequest{
		Hub: h.name, RequestId: rand.Text(), Reviewer: h.reviewer, Batch: batch,
	})
	return readEntities(reply.GetEntities()), err
}

// Delete removes records. Their values stay in the history. If one is not found, none goes.
func (h *Hub) Delete(ctx context.Context, records ...*v1.RecordRef) (*v1.HubRun, error) {
	reply, err := call(ctx, h.client, h.client.hubs.DeleteRecords, &v1.DeleteRecordsRequest{
		Hub: h.name, RequestId: rand.Text(), Reviewer: h.reviewer, Records: records,
	})
	return reply.GetRun(), err
}

// Erase removes records, also deleted ones, and takes their values out of the history.
func (h *Hub) Erase(ctx context.Context, records ...*v1.RecordRef) (*v1.EraseHubRecordsResponse, error) {
	return h.erase(ctx, records, false)
}

// PreviewErase says what [Hub.Erase] would do, and changes nothing.
func (h *Hub) PreviewErase(ctx context.Context, records ...*v1.RecordRef) (*v1.EraseHubRecordsResponse, error) {
	return h.erase(ctx, records, true)
}

func (h *Hub) erase(ctx context.Context, records []*v1.RecordRef, dry bool) (*v1.EraseHubRecordsResponse, error) {
	return call(ctx, h.client, h.client.hubs.EraseHubRecords, &v1.EraseHubRecordsRequest{
		Hub: h.name, RequestId: rand.Text(), Reviewer: h.reviewer, Records: records, DryRun: dry,
	})
}

// SetGoldenValue overrides one golden value. It stays with the records that it was made for.
func (h *Hub) SetGoldenValue(ctx context.Context, masterID, column string, value Value) (*Entity, error) {
	return h.override(ctx, &v1.SetEntityValueRequest{MasterId: masterID, Column: column}, value)
}

// ReplaceGoldenValue is [Hub.SetGoldenValue], but fails with [ErrConflict] if someone has
// overridden the value since the entity was read.
func (h *Hub) ReplaceGoldenValue(ctx context.Context, seen *Entity, column string, value Value) (*Entity, error) {
	return h.override(ctx, &v1.SetEntityValueRequest{
		MasterId: seen.MasterID, Column: column, SeenRevision: &seen.Revision,
	}, value)
}

// ClearGoldenValue takes back the overrides of one value, the model's too.
func (h *Hub) ClearGoldenValue(ctx context.Context, masterID, column string) (*Entity, error) {
	return h.override(ctx, &v1.SetEntityValueRequest{MasterId: masterID, Column: column, Clear: true}, Value{})
}

func (h *Hub) override(ctx context.Context, request *v1.SetEntityValueRequest, value Value) (*Entity, error) {
	if fault := value.fault(); fault != "" {
		return nil, invalid("the value %s", fault)
	}
	request.Hub, request.RequestId, request.Reviewer = h.name, rand.Text(), h.reviewer
	request.Value = value.optional()
	reply, err := call(ctx, h.client, h.client.hubs.SetEntityValue, request)
	return readEntity(reply.GetEntity()), err
}

// Split makes some of an entity's records an entity of their own for good, and returns that one.
func (h *Hub) Split(ctx context.Context, masterID string, records ...*v1.RecordRef) (*Entity, error) {
	reply, err := call(ctx, h.client, h.client.hubs.SplitEntity, &v1.SplitEntityRequest{
		Hub: h.name, RequestId: rand.Text(), Reviewer: h.reviewer, MasterId: masterID, Records: records,
	})
	return readEntity(reply.GetEntity()), err
}

// Merge makes several entities one for good, and returns that one.
func (h *Hub) Merge(ctx context.Context, masterIDs ...string) (*Entity, error) {
	reply, err := call(ctx, h.client, h.client.hubs.MergeEntities, &v1.MergeEntitiesRequest{
		Hub: h.name, RequestId: rand.Text(), Reviewer: h.reviewer, MasterIds: masterIDs,
	})
	return readEntity(reply.GetEntity()), err
}

// UseModel switches to a new model, or back to an earlier one.
func (h *Hub) UseModel(ctx context.Context, model ModelChoice) (*v1.HubRun, error) {
	request := &v1.UseHubModelRequest{
		Hub: h.name, RequestId: rand.Text(), Reviewer: h.reviewer,
		Choice: &v1.UseHubModelRequest_Version{Version: model.Version},
	}
	if model.File != nil {
		request.Choice = &v1.UseHubModelRequest_Model{Model: model.File}
	}
	reply, err := call(ctx, h.client, h.client.hubs.UseHubModel, request)
	return reply.GetRun(), err
}
