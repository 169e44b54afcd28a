# Run from the repository's root by `make stubs`, which first builds these plugins.
version: v2
plugins:
  - local: .tools/go/protoc-gen-go
    out: .
    opt: module=goldsmith/clients/go
  - local: .tools/go/protoc-gen-go-grpc
    out: .
    opt: module=goldsmith/clients/go
