openapi: 3.1.0
info:
  title: Cuspon
  version: 0.1.0
  summary: Solves the Camassa-Holm equation, and tells how wrong the answer is.
  description: >-
    Post a wave and an end time, and get the solution of
    w_t + 2κ w_x − w_txx + 3 w w_x = 2 w_x w_xx + w w_xxx with its errors.
    Equal requests have the same id and are solved once.
    Every GET also answers HEAD. Errors are problem documents (RFC 9457).
  license: {name: MIT, identifier: MIT}
servers:
  - url: /
security:
  - {}
  - token: []
tags:
  - {name: Runs, description: One problem and its result.}
  - {name: Batches and studies, description: "Many runs, answered with metrics only."}
  - {name: Examples, description: Requests that are ready to post.}
  - {name: UM-Bridge, description: "Protocol 1.0, for uncertainty-quantification tools."}
  - {name: Service, description: "Health, monitoring and this contract."}

paths:
  /v1/runs:
    post:
      tags: [Runs]
      operationId: createRun
      summary: Solve a problem
      description: Waits for the result, for 30 seconds unless Prefer says otherwise.
      parameters:
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/Format"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: schemas/request.json}
            example:
              kappa: 0.5
              initial: {type: expression, w: exp(-x^2/9)}
              time: {end: 6}
      responses:
        "200":
          description: The result.
          headers:
            Cache-Status: {$ref: "#/components/headers/CacheStatus"}
            ETag: {$ref: "#/components/headers/ETag"}
            Content-Location: {description: Where to get it again., schema: {type: string}}
            Cuspon-Warnings: {$ref: "#/components/headers/Warnings"}
          content:
            application/json:
              schema: {$ref: schemas/result.json}
            text/csv: {}
            application/zip: {}
        "202": {$ref: "#/components/responses/Pending"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "409":
          description: The run was cancelled while the client waited.
          content:
            application/problem+json:
              schema: {$ref: schemas/problem.json}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422":
          description: >-
            The request is wrong or too costly, and `errors` lists the fields. Or the solve failed,
            and the result of `id` holds the frames that it reached.
          content:
            application/problem+json:
              schema: {$ref: schemas/problem.json}
        "429": {$ref: "#/components/responses/Busy"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    get:
      tags: [Runs]
      operationId: listRuns
      summary: List runs, newest first
      parameters:
        - name: limit
          in: query
          schema: {type: integer, minimum: 1, maximum: 1000, default: 50}
        - name: cursor
          in: query
          description: The `next` of the page before.
          schema: {type: string}
        - name: status
          in: query
          schema: {enum: [queued, running, succeeded, failed, cancelled]}
      responses:
        "200":
          description: A page of runs.
          content:
            application/json:
              schema: {$ref: schemas/runs.json}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/runs/{id}:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Runs]
      operationId: getRun
      summary: Get a run's status
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      tags: [Runs]
      operationId: deleteRun
      summary: Cancel a live run, or forget a finished one
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "204": {description: The run is forgotten.}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/runs/{id}/result:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Runs]
      operationId: getResult
      summary: Get a run's result
      description: >-
        A run that failed has a result too, with the frames that it reached.
        Compressed if Accept-Encoding allows gzip.
      parameters:
        - $ref: "#/components/parameters/Format"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200":
          description: The result.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
            Cuspon-Warnings: {$ref: "#/components/headers/Warnings"}
          content:
            application/json:
              schema: {$ref: schemas/result.json}
            text/csv: {}
            application/zip: {}
        "304": {$ref: "#/components/responses/NotModified"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/NoResult"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/runs/{id}/metrics:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Runs]
      operationId: getMetrics
      summary: Get a run's result without its large arrays
      parameters:
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200":
          description: The errors, invariants, warnings and cost.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: schemas/metrics.json}
        "304": {$ref: "#/components/responses/NotModified"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/NoResult"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/runs/{id}/events:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Runs]
      operationId: followRun
      summary: Follow a run's progress
      responses:
        "200": {$ref: "#/components/responses/Events"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/batches:
    post:
      tags: [Batches and studies]
      operationId: createBatch
      summary: Solve up to 1,000 problems in parallel
      parameters:
        - $ref: "#/components/parameters/Prefer"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: schemas/batch-request.json}
      responses:
        "200": {$ref: "#/components/responses/Batch"}
        "202": {$ref: "#/components/responses/Pending"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Wrong"}
        "429": {$ref: "#/components/responses/Busy"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/batches/{id}:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Batches and studies]
      operationId: getBatch
      summary: Get a batch's status
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      tags: [Batches and studies]
      operationId: deleteBatch
      summary: Cancel a live batch, or forget a finished one
      description: Its runs are cancelled with it, unless another client asked for them too.
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "204": {description: The batch is forgotten.}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/batches/{id}/result:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Batches and studies]
      operationId: getBatchResult
      summary: Collect a batch
      parameters:
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200": {$ref: "#/components/responses/Batch"}
        "304": {$ref: "#/components/responses/NotModified"}
        "409": {$ref: "#/components/responses/NoResult"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/batches/{id}/events:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Batches and studies]
      operationId: followBatch
      summary: Follow a batch's progress
      responses:
        "200": {$ref: "#/components/responses/Events"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/studies:
    post:
      tags: [Batches and studies]
      operationId: createStudy
      summary: Measure the order of convergence in space or in time
      parameters:
        - $ref: "#/components/parameters/Prefer"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: schemas/study-request.json}
      responses:
        "200": {$ref: "#/components/responses/Study"}
        "202": {$ref: "#/components/responses/Pending"}
        "400": {$ref: "#/components/responses/Unreadable"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Wrong"}
        "429": {$ref: "#/components/responses/Busy"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/studies/{id}:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Batches and studies]
      operationId: getStudy
      summary: Get a study's status
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      tags: [Batches and studies]
      operationId: deleteStudy
      summary: Cancel a live study, or forget a finished one
      description: Its runs are cancelled with it, unless another client asked for them too.
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "204": {description: The study is forgotten.}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/studies/{id}/result:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Batches and studies]
      operationId: getStudyResult
      summary: Collect a study
      parameters:
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200": {$ref: "#/components/responses/Study"}
        "304": {$ref: "#/components/responses/NotModified"}
        "409": {$ref: "#/components/responses/NoResult"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/studies/{id}/events:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Batches and studies]
      operationId: followStudy
      summary: Follow a study's progress
      responses:
        "200": {$ref: "#/components/responses/Events"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/examples:
    get:
      tags: [Examples]
      operationId: listExamples
      summary: List the examples
      responses:
        "200":
          description: Their names and titles.
          content:
            application/json:
              schema: {$ref: schemas/examples.json}
        "304": {$ref: "#/components/responses/NotModified"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /v1/examples/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}}
    get:
      tags: [Examples]
      operationId: getExample
      summary: Get an example
      responses:
        "200":
          description: A request.
          content:
            application/json:
              schema: {$ref: schemas/request.json}
        "304": {$ref: "#/components/responses/NotModified"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /umbridge:
    get:
      tags: [UM-Bridge]
      operationId: umbridgeBase
      summary: The base URL, which answers as /Info does
      responses:
        "200": {$ref: "#/components/responses/UmbridgeInfo"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /umbridge/Info:
    get:
      tags: [UM-Bridge]
      operationId: umbridgeInfo
      summary: List the models
      responses:
        "200": {$ref: "#/components/responses/UmbridgeInfo"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /umbridge/ModelInfo:
    post:
      tags: [UM-Bridge]
      operationId: umbridgeModelInfo
      summary: Get what the model supports
      requestBody: {$ref: "#/components/requestBodies/UmbridgeQuery"}
      responses:
        "200":
          description: Evaluate only.
          content:
            application/json:
              schema: {$ref: "schemas/umbridge.json#/$defs/model"}
        "400": {$ref: "#/components/responses/UmbridgeError"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /umbridge/InputSizes:
    post:
      tags: [UM-Bridge]
      operationId: umbridgeInputSizes
      summary: Get the input's size
      requestBody: {$ref: "#/components/requestBodies/UmbridgeQuery"}
      responses:
        "200":
          description: One vector of config.points numbers.
          content:
            application/json:
              schema: {$ref: "schemas/umbridge.json#/$defs/inputSizes"}
        "400": {$ref: "#/components/responses/UmbridgeError"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /umbridge/OutputSizes:
    post:
      tags: [UM-Bridge]
      operationId: umbridgeOutputSizes
      summary: Get the output's size
      requestBody: {$ref: "#/components/requestBodies/UmbridgeQuery"}
      responses:
        "200":
          description: One vector of config.points numbers.
          content:
            application/json:
              schema: {$ref: "schemas/umbridge.json#/$defs/outputSizes"}
        "400": {$ref: "#/components/responses/UmbridgeError"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /umbridge/Evaluate:
    post:
      tags: [UM-Bridge]
      operationId: umbridgeEvaluate
      summary: Carry w from t = 0 to the end
      description: An ordinary run, for which the client waits however long it takes.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "schemas/umbridge.json#/$defs/evaluation"}
      responses:
        "200":
          description: w at the end, on the same points.
          headers:
            Cuspon-Run:
              description: The run's address. Its metrics hold the estimate of the error.
              required: true
              schema: {type: string}
            Cuspon-Warnings: {$ref: "#/components/headers/Warnings"}
          content:
            application/json:
              schema: {$ref: "schemas/umbridge.json#/$defs/output"}
        "400": {$ref: "#/components/responses/UmbridgeError"}
        "429": {$ref: "#/components/responses/Busy"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /umbridge/Gradient:
    post:
      tags: [UM-Bridge]
      operationId: umbridgeGradient
      summary: Not supported
      requestBody: {$ref: "#/components/requestBodies/UmbridgeQuery"}
      responses:
        "400": {$ref: "#/components/responses/UmbridgeError"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /umbridge/ApplyJacobian:
    post:
      tags: [UM-Bridge]
      operationId: umbridgeApplyJacobian
      summary: Not supported
      requestBody: {$ref: "#/components/requestBodies/UmbridgeQuery"}
      responses:
        "400": {$ref: "#/components/responses/UmbridgeError"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /umbridge/ApplyHessian:
    post:
      tags: [UM-Bridge]
      operationId: umbridgeApplyHessian
      summary: Not supported
      requestBody: {$ref: "#/components/requestBodies/UmbridgeQuery"}
      responses:
        "400": {$ref: "#/components/responses/UmbridgeError"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /healthz:
    get:
      tags: [Service]
      operationId: getHealth
      summary: Whether the process is alive
      security: [{}]
      responses:
        "200":
          description: It is.
          content:
            application/json:
              schema: {$ref: schemas/health.json}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /readyz:
    get:
      tags: [Service]
      operationId: getReadiness
      summary: Whether the service can take runs
      security: [{}]
      responses:
        "200":
          description: It can.
          content:
            application/json:
              schema: {$ref: schemas/health.json}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /metrics:
    get:
      tags: [Service]
      operationId: getServiceMetrics
      summary: Counters and gauges for Prometheus
      responses:
        "200":
          description: Prometheus's text format.
          content:
            text/plain: {}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /openapi.yaml:
    get:
      tags: [Service]
      operationId: getContract
      summary: This contract
      security: [{}]
      responses:
        "200":
          description: It refers to the files under /schemas/.
          content:
            application/yaml: {}
        "304": {$ref: "#/components/responses/NotModified"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /openapi.json:
    get:
      tags: [Service]
      operationId: getContractAsJson
      summary: This contract as one JSON document
      security: [{}]
      responses:
        "200":
          description: It holds its schemas.
          content:
            application/json:
              schema: {type: object, required: [openapi, paths, components]}
        "304": {$ref: "#/components/responses/NotModified"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /schemas/{file}:
    parameters:
      - {name: file, in: path, required: true, schema: {type: string}, example: request.json}
    get:
      tags: [Service]
      operationId: getSchema
      summary: A JSON Schema of this contract
      security: [{}]
      responses:
        "200":
          description: Draft 2020-12.
          content:
            application/schema+json: {}
            application/json: {}
        "304": {$ref: "#/components/responses/NotModified"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /:
    get:
      tags: [Service]
      operationId: getPlayground
      summary: The playground
      security: [{}]
      responses:
        "200":
          description: A page that uses this API.
          content:
            text/html: {}
        "304": {$ref: "#/components/responses/NotModified"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: Needed if the server was started with CUSPON_TOKEN.

  parameters:
    Id:
      name: id
      in: path
      required: true
      schema: {$ref: "schemas/parts.json#/$defs/id"}
    Prefer:
      name: Prefer
      in: header
      description: "`respond-async` for an answer at once, or `wait=N` to wait N seconds (RFC 7240)."
      schema: {type: string}
    Format:
      name: format
      in: query
      description: csv has the columns t, node, x and w. npz opens with numpy.load.
      schema: {enum: [json, csv, npz], default: json}
    IfNoneMatch:
      name: If-None-Match
      in: header
      description: The ETag of an earlier answer.
      schema: {type: string}

  headers:
    CacheStatus:
      description: "`cuspon; hit`, or `cuspon; fwd=miss` if it had to be solved (RFC 9211)."
      required: true
      schema: {type: string, pattern: "^cuspon; (hit|fwd=miss)"}
    Location:
      description: Where to ask again.
      required: true
      schema: {type: string, pattern: "^/v1/(runs|batches|studies)/[0-9a-f]{32}$"}
    ETag:
      required: true
      schema: {type: string, pattern: '^(W/)?".+"$'}
    Warnings:
      description: >-
        With csv, npz and UM-Bridge's output: the codes of the run's error and warnings, if it has
        any.
      schema: {type: string, pattern: "^[a-z-]+(, [a-z-]+)*$"}
    RetryAfter:
      description: In seconds.
      required: true
      schema: {type: string, pattern: "^[0-9]+$"}

  requestBodies:
    UmbridgeQuery:
      required: true
      content:
        application/json:
          schema: {$ref: "schemas/umbridge.json#/$defs/query"}

  responses:
    Status:
      description: Where it stands.
      content:
        application/json:
          schema: {$ref: schemas/status.json}
    Events:
      description: Server-sent events, `progress` and then one `end`, with the status as data.
      content:
        text/event-stream: {}
    Batch:
      description: Each run's metrics, in order.
      content:
        application/json:
          schema: {$ref: schemas/batch.json}
    Study:
      description: Each level's error, order and cost.
      content:
        application/json:
          schema: {$ref: schemas/study.json}
    Pending:
      description: It is stored, and goes on without the client.
      headers:
        Location: {$ref: "#/components/headers/Location"}
      content:
        application/json:
          schema: {$ref: schemas/status.json}
    UmbridgeInfo:
      description: The protocol's version and the one model, camassa-holm.
      content:
        application/json:
          schema: {$ref: "schemas/umbridge.json#/$defs/info"}
    UmbridgeError:
      description: ModelNotFound, UnsupportedFeature or InvalidInput, checked in that order.
      content:
        application/json:
          schema: {$ref: "schemas/umbridge.json#/$defs/error"}
        application/problem+json:
          schema: {$ref: schemas/problem.json}
    NotModified:
      description: The client's copy is current.
    Unreadable:
      description: The body is not JSON; `line` and `column` say where.
      content: &problem
        application/problem+json:
          schema: {$ref: schemas/problem.json}
    NotFound:
      description: Nothing has this id, or it has left the cache.
      content: *problem
    NoResult:
      description: It has no result yet, or was cancelled.
      content: *problem
    TooLarge:
      description: The body passes the limit on size, nesting or samples; `detail` names which.
      content: *problem
    Wrong:
      description: The request is wrong or too costly; `errors` lists the fields.
      content: *problem
    Busy:
      description: The queue is full.
      headers:
        Retry-After: {$ref: "#/components/headers/RetryAfter"}
      content: *problem
    Refused:
      description: >-
        400 a malformed request or parameter, 401 a missing or wrong token, 403 an origin or host
        that is not allowed, 404 no such thing, 405 another method, 413 too large a body,
        415 a compressed one or a multipart form.
      content: *problem
    Unavailable:
      description: The service is stopping, or lacks its database, disk space, memory or connections.
      content: *problem
