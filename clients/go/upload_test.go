package goldsmith_test

import (
	"io"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	goldsmith "goldsmith/clients/go"
	v1 "goldsmith/clients/go/goldsmithv1"
)

func TestValuesComeBackAsTheyWent(t *testing.T) {
	rows := [][]goldsmith.Value{
		{text("007"), text("a"), text("crm"), null},
		{text("007"), text("a"), text("web"), text("")},
		{null, text("b"), null, text(" é\x00😀\n")},
	}
	session := must(plainClient(t).CreateSession(t.Context(), goldsmith.Upload{
		Spec:    &v1.SessionSpec{ClusterColumn: "cluster", IdColumn: "id", SourceColumn: "source"},
		Columns: []string{"cluster", "id", "source", "value"},
		Rows: func(yield func([]goldsmith.Value, error) bool) {
			reused := make([]goldsmith.Value, 4)
			for _, row := range rows {
				copy(reused, row)
				if !yield(reused, nil) {
					return
				}
			}
		},
	}))(t)
	var back [][]goldsmith.Value
	for _, cluster := range collect(t, session.Consolidate(t.Context(), all)) {
		for _, record := range cluster.Records {
			back = append(back, []goldsmith.Value{cluster.ID, text(record.ID), record.Source, record.Values["value"]})
		}
	}
	equal(t, back, rows)
	equal(t, must(session.Cluster(t.Context(), goldsmith.ByRecord("a", text("web"))))(t).ID, text("007"))
}

func TestBatchesAreCutByBytes(t *testing.T) {
	link, client := linked(t, 0)
	clusters := append(bulky(12), []string{strings.Repeat("y", 1_000_000), "z"}, bulky(40)[0])
	session := must(client.CreateSession(t.Context(), unstandardized(upload(clusters))))(t)
	requests := link.calls("CreateSession")[0].requests
	equal(t, len(requests) < 20, true)
	for _, request := range requests {
		records := request.(*v1.CreateSessionRequest).GetBatch().GetRecordCount()
		equal(t, proto.Size(request) < 600_000 || records == 1, true)
	}
	equal(t, current(t, session), clusters)
}

func TestAClusterMayPassGRPCsUsualLimit(t *testing.T) {
	clusters := bulky(50)
	session := must(plainClient(t).CreateSession(t.Context(), unstandardized(upload(clusters))))(t)
	equal(t, valuesOf(must(session.Cluster(t.Context(), goldsmith.ByIndex(0)))(t)), clusters[0])
}

func TestABadRowIsNamedAndNothingIsStored(t *testing.T) {
	// What the rows say is the caller's own, even if it looks like a broken link.
	elsewhere := status.Error(codes.Unavailable, "the warehouse is down")
	for words, bad := range map[string]struct {
		row       []goldsmith.Value
		err, want error
	}{
		`column "value" of record 7 is not valid UTF-8`: {goldsmith.Texts("c", "caf\xe9"), nil, goldsmith.ErrInvalidInput},
		"record 7 has 1 values for 2 columns":           {goldsmith.Texts("c"), nil, goldsmith.ErrInvalidInput},
		"has text but is not Valid":                     {[]goldsmith.Value{null, {Text: "x"}}, nil, goldsmith.ErrInvalidInput},
		"max-value-bytes":                               {goldsmith.Texts("c", strings.Repeat("x", 2<<20)), nil, goldsmith.ErrLimit},
		"warehouse":                                     {nil, elsewhere, elsewhere},
		"EOF":                                           {nil, io.EOF, io.EOF},
	} {
		t.Run(words, func(t *testing.T) {
			link, client := linked(t, 0)
			records := upload(bulky(7))
			good := records.Rows
			records.SessionID = "bad-row"
			records.Rows = func(yield func([]goldsmith.Value, error) bool) {
				for row := range good {
					if !yield(row, nil) {
						return
					}
				}
				yield(bad.row, bad.err)
			}
			_, err := client.CreateSession(t.Context(), records)
			fails(t, err, bad.want, words)
			equal(t, len(link.calls("CreateSession")), 1)
			_, err = client.Session("bad-row").Status(t.Context())
			fails(t, err, goldsmith.ErrNotFound, "")
		})
	}
}

func TestInvalidUTF8IsRefusedInAnyField(t *testing.T) {
	ctx, client := t.Context(), plainClient(t)
	session, bad := start(t, client, names), "caf\xe9"
	create := func(change func(*goldsmith.Upload)) error {
		records := upload(names)
		change(&records)
		_, err := client.CreateSession(ctx, records)
		return err
	}
	only := func(_ any, err error) error { return err }
	for words, err := range map[string]error{
		"note is":           only(session.Flag(ctx, goldsmith.ByID("c0"), bad)),
		"cluster.id is":     only(session.Cluster(ctx, goldsmith.ByID(bad))),
		"golden value is":   only(session.SetGoldenValue(ctx, goldsmith.ByID("c0"), "value", text(bad))),
		"reviewer is":       only(session.As(bad).NextGroup(ctx, best)),
		"session_id is":     only(client.Session(bad).Summary(ctx, goldsmith.SummaryOptions{})),
		"column 1 is":       create(func(u *goldsmith.Upload) { u.Columns[1] = bad }),
		"rules is":          create(func(u *goldsmith.Upload) { u.Rules = bad }),
		`labels["team"] is`: create(func(u *goldsmith.Upload) { u.Spec.Labels = map[string]string{"team": bad} }),
		`"] is`:             create(func(u *goldsmith.Upload) { u.Spec.Labels = map[string]string{bad: ""} }),
	} {
		fails(t, err, goldsmith.ErrInvalidInput, words+" not valid UTF-8")
	}
}

func TestATakenSessionIDIsAConflict(t *testing.T) {
	client, records := plainClient(t), upload(names)
	records.SessionID = start(t, client, streets).ID()
	_, err := client.CreateSession(t.Context(), records)
	fails(t, err, goldsmith.ErrConflict, "")
}
