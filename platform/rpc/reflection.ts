import {
  createRegistry,
  type DescFile,
  type DescService,
  type MessageInitShape,
  toBinary,
} from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import { Code, type ConnectRouter } from "@connectrpc/connect";
import { ViolationSchema } from "#proto/common/v1/violation_pb";
import {
  ServerReflection,
  type ServerReflectionRequest,
  type ServerReflectionResponseSchema,
} from "../../proto/gen/grpc/reflection/v1/reflection_pb.js";
import { ServerReflection as OlderServerReflection } from "../../proto/gen/grpc/reflection/v1alpha/reflection_pb.js";

type Question = ServerReflectionRequest["messageRequest"];
type Answer = MessageInitShape<typeof ServerReflectionResponseSchema>["messageResponse"];

const notFound: Answer = {
  case: "errorResponse",
  value: { errorCode: Code.NotFound, errorMessage: "This server has no such file or symbol." },
};

/** Lets a client that has no protos list the services, and learn their messages. */
export function routeReflection(router: ConnectRouter, services: DescService[]): void {
  const answer = createAnswerer([...services, ServerReflection, OlderServerReflection]);
  async function* serverReflectionInfo(requests: AsyncIterable<ServerReflectionRequest>) {
    for await (const request of requests) {
      const messageResponse = answer(request.messageRequest);
      yield { validHost: request.host, originalRequest: request, messageResponse };
    }
  }
  router.service(ServerReflection, { serverReflectionInfo });
  router.service(OlderServerReflection, { serverReflectionInfo });
}

function createAnswerer(services: DescService[]): (question: Question) => Answer {
  // No service imports Violation, but a client needs it to show an error's details.
  const files = withImports([...services, ViolationSchema].map(({ file }) => file));
  const types = createRegistry(...files);

  function fileWith(symbol: string): DescFile | undefined {
    const parent = types.get(symbol.replace(/\.\w+$/, ""));
    const members = parent?.kind === "service" ? parent.methods : [];
    const isMethod = members.some(({ name }) => symbol.endsWith(`.${name}`));
    return (isMethod ? parent : types.get(symbol))?.file;
  }

  return (question) => {
    switch (question.case) {
      case "listServices": {
        const service = services.map(({ typeName }) => ({ name: typeName }));
        return { case: "listServicesResponse", value: { service } };
      }
      case "fileByFilename":
        return describe(files.find(({ proto }) => proto.name === question.value));
      case "fileContainingSymbol":
        return describe(fileWith(question.value));
      case "allExtensionNumbersOfType":
        // Proto3 messages cannot be extended.
        return types.getMessage(question.value)
          ? { case: "allExtensionNumbersResponse", value: { baseTypeName: question.value } }
          : notFound;
      default:
        return notFound;
    }
  };
}

function describe(file: DescFile | undefined): Answer {
  if (!file) {
    return notFound;
  }
  const fileDescriptorProto = withImports([file]).map(({ proto }) =>
    toBinary(FileDescriptorProtoSchema, proto),
  );
  return { case: "fileDescriptorResponse", value: { fileDescriptorProto } };
}

function withImports(files: DescFile[]): DescFile[] {
  return [...new Set(files.flatMap((file) => [file, ...withImports(file.dependencies)]))];
}
