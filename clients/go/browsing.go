package goldsmith

import (
	"context"

	v1 "goldsmith/clients/go/goldsmithv1"
)

// A Query says which clusters [Session.Search] finds. The zero value lists them all.
type Query struct {
	// Text has words, each of which must be part of some value or id. Case and accents are ignored.
	Text string
	// Exact takes Text as a whole value or id, letter for letter.
	Exact bool
	// Column confines Text, Filter and Order to one value column.
	Column string
	Filter v1.ClusterFilter
	Order  v1.SearchOrder
	// OrderColumn is the column for Order, if it is not Column.
	OrderColumn string
	// Reverse turns the order round.
	Reverse bool
	// Offset passes over this many. A Limit of zero means 50.
	Offset, Limit uint32
}

// Search returns a page of clusters, with lineage but no records, and how many are on all pages.
func (s *Session) Search(ctx context.Context, query Query) (page []*Cluster, total int, err error) {
	reply, err := call(ctx, s.client, s.client.stub.SearchClusters, &v1.SearchClustersRequest{
		SessionId: s.id, Query: query.Text, Exact: query.Exact, Column: query.Column,
		Filter: query.Filter, Order: query.Order, OrderColumn: query.OrderColumn,
		Reverse: query.Reverse, Offset: query.Offset, Limit: query.Limit,
	})
	page = readClusters(reply.GetClusters())
	for _, cluster := range page {
		cluster.Revision = reply.Revision
	}
	return page, int(reply.GetTotal()), err
}

// ProfileOptions says what [Session.ColumnProfiles] counts.
type ProfileOptions struct {
	// Column is one value column. Empty means all.
	Column string
	// Original counts the values as uploaded, and not as standardized.
	Original bool
}

// ColumnProfiles says what each column holds: its values, shapes, placeholders and misfits.
func (s *Session) ColumnProfiles(ctx context.Context, options ProfileOptions) ([]*v1.ColumnProfile, error) {
	reply, err := call(ctx, s.client, s.client.stub.ProfileColumns, &v1.ProfileColumnsRequest{
		SessionId: s.id, Column: options.Column, Original: options.Original,
	})
	return reply.GetColumns(), err
}
