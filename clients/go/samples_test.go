package goldsmith_test

import (
	"errors"
	"iter"
	"reflect"
	"strconv"
	"strings"
	"testing"

	goldsmith "goldsmith/clients/go"
	v1 "goldsmith/clients/go/goldsmithv1"
)

var (
	null    goldsmith.Value
	text    = goldsmith.Text
	best    goldsmith.GroupOptions
	asShown goldsmith.ApproveOptions
	all     goldsmith.ResultOptions

	// Made-up clusters, which take one question for the names and one for the streets.
	names   = [][]string{{"Lee, Mary", "Mary Lee"}, {"Smith, James", "James Smith"}, {"Chen, Wei", "Wei Chen"}}
	streets = [][]string{{"1 Elm St", "1 Elm Street"}, {"2 Oak St", "2 Oak Street"}}
	both    = append(names[:len(names):len(names)], streets...)
)

// upload has the clusters "c0", "c1" and so on, with their values in the column "value".
func upload(clusters [][]string) goldsmith.Upload {
	var rows [][]goldsmith.Value
	for i, values := range clusters {
		for _, value := range values {
			rows = append(rows, goldsmith.Texts("c"+strconv.Itoa(i), value))
		}
	}
	return goldsmith.Upload{
		Spec:    &v1.SessionSpec{ClusterColumn: "cluster"},
		Columns: []string{"cluster", "value"},
		Rows:    goldsmith.Rows(rows),
	}
}

// bulky makes clusters of these sizes, at 100 kB a record, so that they fill several messages.
func bulky(sizes ...int) (clusters [][]string) {
	for i, size := range sizes {
		clusters = append(clusters, nil)
		for j := range size {
			clusters[i] = append(clusters[i], strconv.Itoa(100*i+j)+strings.Repeat("x", 100_000))
		}
	}
	return clusters
}

func unstandardized(upload goldsmith.Upload) goldsmith.Upload {
	upload.Spec.StandardizedColumns = &v1.ColumnNames{}
	return upload
}

func plainClient(t *testing.T) *goldsmith.Client { return shared.client(t, goldsmith.Options{}) }

func start(t *testing.T, client *goldsmith.Client, clusters [][]string) *goldsmith.Session {
	t.Helper()
	return must(client.CreateSession(t.Context(), upload(clusters)))(t)
}

func valuesOf(cluster *goldsmith.Cluster) (values []string) {
	for _, record := range cluster.Records {
		values = append(values, record.Values["value"].Text)
	}
	return values
}

func current(t *testing.T, session *goldsmith.Session) (clusters [][]string) {
	t.Helper()
	for _, cluster := range collect(t, session.Consolidate(t.Context(), all)) {
		clusters = append(clusters, valuesOf(cluster))
	}
	return clusters
}

func collect[T any](t *testing.T, items iter.Seq2[T, error]) (collected []T) {
	t.Helper()
	for item, err := range items {
		succeed(t, err)
		collected = append(collected, item)
	}
	return collected
}

func must[T any](result T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		succeed(t, err)
		return result
	}
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %.80v, want %.80v", got, want)
	}
}

func fails(t *testing.T, err, kind error, words string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want %v that says %q", err, kind, words)
	}
}
