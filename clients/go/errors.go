package goldsmith

import (
	"context"
	"errors"
	"fmt"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	v1 "goldsmith/clients/go/goldsmithv1"
)

// The kinds of [Error], for [errors.Is]. A call that its context ends matches [context.Canceled]
// or [context.DeadlineExceeded] instead, and its write may or may not have been stored.
var (
	// ErrInvalidInput means that the request or its records are at fault. Nothing was stored.
	ErrInvalidInput = errors.New("goldsmith: invalid input")
	// ErrNotFound means that there is no such session, group, verdict or cluster.
	ErrNotFound = errors.New("goldsmith: not found")
	// ErrConflict means that the session's state forbids it, as when a group is already decided.
	ErrConflict = errors.New("goldsmith: conflict")
	// ErrLimit means that the request is past one of the server's limits.
	ErrLimit = errors.New("goldsmith: limit exceeded")
	// ErrAccess means that the token is missing or was not accepted, or its role may not make the call.
	ErrAccess = errors.New("goldsmith: access refused")
	// ErrUnavailable means that the server or its store stayed out of reach. A write may or may
	// not have been stored.
	ErrUnavailable = errors.New("goldsmith: unavailable")
	// ErrDataLoss means that part of the stored session is missing or damaged.
	ErrDataLoss = errors.New("goldsmith: data loss")
)

var kinds = map[codes.Code]error{
	codes.InvalidArgument:    ErrInvalidInput,
	codes.NotFound:           ErrNotFound,
	codes.AlreadyExists:      ErrConflict,
	codes.FailedPrecondition: ErrConflict,
	codes.ResourceExhausted:  ErrLimit,
	codes.Unauthenticated:    ErrAccess,
	codes.PermissionDenied:   ErrAccess,
	codes.Unavailable:        ErrUnavailable,
	codes.DataLoss:           ErrDataLoss,
	codes.DeadlineExceeded:   context.DeadlineExceeded,
}

// An Error is a failed call.
type Error struct {
	// Code is the gRPC status code.
	Code codes.Code
	// Reason is unspecified if the failure came from the network, or is newer than this client.
	Reason v1.ErrorReason
	// Message names the cause. It holds no record values.
	Message string

	kind error
}

func (e *Error) Error() string { return "goldsmith: " + e.Message }

// Unwrap returns the error's kind, such as [ErrNotFound], if it has one.
func (e *Error) Unwrap() error { return e.kind }

// GRPCStatus lets [status.Code] read the error.
func (e *Error) GRPCStatus() *status.Status { return status.New(e.Code, e.Message) }

func (e *Error) transient() bool {
	return e.kind == ErrUnavailable || e.Reason == v1.ErrorReason_ERROR_REASON_SERVER_BUSY
}

func failure(code codes.Code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...), kind: kinds[code]}
}

func invalid(format string, args ...any) *Error {
	err := failure(codes.InvalidArgument, format, args...)
	err.Reason = v1.ErrorReason_ERROR_REASON_INVALID_REQUEST
	return err
}

func fromContext(ctx context.Context) *Error {
	code := status.FromContextError(ctx.Err()).Code()
	return &Error{Code: code, Message: ctx.Err().Error(), kind: ctx.Err()}
}

func fromStatus(s *status.Status, address string) *Error {
	err := failure(s.Code(), "%s", s.Message())
	for _, detail := range s.Details() {
		if info, ok := detail.(*errdetails.ErrorInfo); ok && info.GetDomain() == "goldsmith" {
			err.Reason = v1.ErrorReason(v1.ErrorReason_value[info.GetReason()])
			return err
		}
	}
	switch s.Code() {
	// What a proxy makes of a replica that died in mid-call: Envoy says Internal and HAProxy Canceled.
	case codes.Unavailable, codes.Internal, codes.Canceled, codes.Unknown:
		err.Message = fmt.Sprintf("no answer from %s: %s", address, s.Message())
		err.kind = ErrUnavailable
	}
	return err
}
