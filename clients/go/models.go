package goldsmith

import (
	"context"
	"crypto/rand"
	"iter"

	v1 "goldsmith/clients/go/goldsmithv1"
)

// ExportOptions says what [Session.ExportModel] leaves out.
type ExportOptions struct {
	// OmitValues leaves out whatever quotes a record, which may be personal data.
	OmitValues bool
}

// ExportModel returns the review as a model's file, with the counts of its exceptions and of what
// was left out. The file is for [Client.PublishModel] or [Upload.Model].
func (s *Session) ExportModel(ctx context.Context, options ExportOptions) (*v1.ExportModelResponse, error) {
	return call(ctx, s.client, s.client.stub.ExportModel, &v1.ExportModelRequest{
		SessionId: s.id, OmitValues: options.OmitValues,
	})
}

// A Model is one version of a published model, which never changes. It is safe for concurrent use.
type Model struct {
	*v1.Model
	client *Client
}

// PublishModel stores a model's file as the next version of this name.
func (c *Client) PublishModel(ctx context.Context, name string, file []byte) (*Model, error) {
	reply, err := call(ctx, c, c.stub.PublishModel, &v1.PublishModelRequest{
		Name: name, Model: file, RequestId: rand.Text(),
	})
	if err != nil {
		return nil, err
	}
	return &Model{reply.Model, c}, nil
}

// Model finds a version of a published model. With version 0 it is the one that is the latest now:
// ask again to move on to a later one.
func (c *Client) Model(ctx context.Context, name string, version uint32) (*Model, error) {
	reply, err := call(ctx, c, c.stub.GetModel, &v1.GetModelRequest{Name: name, Version: version})
	if err != nil {
		return nil, err
	}
	return &Model{reply.Model, c}, nil
}

// Models lists every version of this name or, if it is empty, of all the tenant's models.
func (c *Client) Models(ctx context.Context, name string) iter.Seq2[*Model, error] {
	return pages(func(token string) (models []*Model, next string, err error) {
		reply, err := call(ctx, c, c.stub.ListModels, &v1.ListModelsRequest{Name: name, PageToken: token})
		for _, model := range reply.GetModels() {
			models = append(models, &Model{model, c})
		}
		return models, reply.GetNextPageToken(), err
	})
}

// DeleteModel erases every version of this name.
func (c *Client) DeleteModel(ctx context.Context, name string) error {
	return erase(ctx, c, c.stub.DeleteModel, &v1.DeleteModelRequest{Name: name})
}

// Delete erases this version.
func (m *Model) Delete(ctx context.Context) error {
	return erase(ctx, m.client, m.client.stub.DeleteModel, &v1.DeleteModelRequest{
		Name: m.Name, Version: &m.Version,
	})
}

// Download returns the file that was published.
func (m *Model) Download(ctx context.Context) ([]byte, error) {
	reply, err := call(ctx, m.client, m.client.stub.DownloadModel, &v1.DownloadModelRequest{
		Name: m.Name, Version: m.Version,
	})
	return reply.GetModel(), err
}
