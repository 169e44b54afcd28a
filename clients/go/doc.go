// Package goldsmith is the client of Goldsmith, which standardizes clustered records by asking
// about groups of like changes, and builds a golden record for each cluster.
//
// Upload with [Client.CreateSession], decide each of [Session.Groups], and read the results from
// [Session.Consolidate]. Groups, members, verdicts and specs are the messages of the API itself,
// from package goldsmithv1.
//
// A call lasts as long as its context allows. While the server is out of reach or busy it is
// repeated, with the same request id, and a broken stream resumes where it stopped.
//
// An iterator makes its calls as it is ranged over, and leaving the loop ends them. If it gives an
// error, that is its last item.
package goldsmith
