package goldsmith

import (
	"context"

	v1 "goldsmith/clients/go/goldsmithv1"
)

// Caller returns the tenant, name and roles of the client's token. If the token has a name,
// verdicts are given under it, whatever [Session.As] says.
func (c *Client) Caller(ctx context.Context) (*v1.GetCallerResponse, error) {
	return call(ctx, c, c.stub.GetCaller, &v1.GetCallerRequest{})
}
