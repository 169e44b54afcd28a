// Timed is the Go client's part of benchmarks/interfaces.py. Given a server, a CSV file and a
// model, it prints each call's name and seconds.
package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"iter"
	"log"
	"os"
	"time"

	goldsmith "goldsmith/clients/go"
)

func must[T any](result T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return result
}

func drain[T any](items iter.Seq2[T, error]) {
	for item, err := range items {
		must(item, err)
	}
}

func main() {
	ctx, model := context.Background(), must(os.ReadFile(os.Args[3]))
	client := must(goldsmith.NewClient(os.Args[1], goldsmith.Options{}))
	defer client.Close()
	lines := must(csv.NewReader(must(os.Open(os.Args[2]))).ReadAll())
	var rows [][]goldsmith.Value
	for _, line := range lines[1:] {
		rows = append(rows, goldsmith.Texts(line...))
	}

	start := time.Now()
	lap := func(name string) {
		fmt.Printf("%s\t%f\n", name, time.Since(start).Seconds())
		start = time.Now()
	}
	upload := goldsmith.Upload{Model: model, Columns: lines[0], Rows: goldsmith.Rows(rows)}
	session := must(client.CreateSession(ctx, upload))
	lap("CreateSession, from a model")
	drain(session.Consolidate(ctx, goldsmith.ResultOptions{}))
	lap("Consolidate")
	drain(session.Consolidate(ctx, goldsmith.ResultOptions{Lineage: true}))
	lap("Consolidate, with lineage")
	must(0, session.Delete(ctx))
}
