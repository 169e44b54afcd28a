package main

import (
	"testing"

	goldsmith "goldsmith/clients/go"
)

func TestAWrongResultIsNoticed(t *testing.T) {
	values := func(name string) map[string]goldsmith.Value {
		return map[string]goldsmith.Value{"name": goldsmith.Text(name), "street": goldsmith.Text("1 Elm St")}
	}
	for _, test := range []struct {
		id, golden string
		names      []string
		right      bool
	}{
		{"0", "Mary Lee", []string{"Mary Lee", "Mary Lee"}, true},
		{"1", "Mary Lee", []string{"Mary Lee", "Mary Lee"}, false},
		{"0", "Mary Lee", []string{"Mary Lee"}, false},
		{"0", "Mary Lee", []string{"Mary Lee", "Lee, Mary"}, false},
		{"0", "Mary", []string{"Mary", "Mary"}, false},
	} {
		cluster := &goldsmith.Cluster{ID: goldsmith.Text(test.id), Golden: values(test.golden)}
		for _, name := range test.names {
			cluster.Records = append(cluster.Records, goldsmith.Record{Values: values(name)})
		}
		if err := customerNumber(0).check(cluster); (err == nil) != test.right {
			t.Errorf("%v: got %v", test, err)
		}
	}
}
