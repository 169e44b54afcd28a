// Begin starts a review for tests/go to finish in Python. It approves one group, leaves the next
// open, and prints that group's id.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	goldsmith "goldsmith/clients/go"
	v1 "goldsmith/clients/go/goldsmithv1"
)

func must[T any](result T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return result
}

func main() {
	ctx, address, id := context.Background(), os.Args[1], os.Args[2]
	client := must(goldsmith.NewClient(address, goldsmith.Options{}))
	defer client.Close()
	session := must(client.CreateSession(ctx, goldsmith.Upload{
		SessionID: id,
		Spec:      &v1.SessionSpec{ClusterColumn: "cluster"},
		Columns:   []string{"cluster", "name", "street", "note"},
		Rows: goldsmith.Rows([][]goldsmith.Value{
			goldsmith.Texts("007", "Lee, Zoë", "1 Elm St", ""),
			append(goldsmith.Texts("007", "Zoë Lee", "1 Elm Street"), goldsmith.Value{}),
			goldsmith.Texts("7", "Chen, Wei", "2 Oak St", "😀"),
			goldsmith.Texts("7", "Wei Chen", "2 Oak Street", "😀"),
		}),
	})).As("ann")
	names := must(session.NextGroup(ctx, goldsmith.GroupOptions{Column: "name"}))
	must(session.Approve(ctx, names.Id, goldsmith.ApproveOptions{}))
	fmt.Println(must(session.NextGroup(ctx, goldsmith.GroupOptions{})).Id)
}
