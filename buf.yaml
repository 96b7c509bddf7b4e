version: v2
modules:
  - path: proto
lint:
  use:
    - STANDARD
  # gRPC chose these names.
  ignore:
    - proto/grpc
breaking:
  use:
    - FILE
