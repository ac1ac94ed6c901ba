name: Understudy
description: Checks that a server behaves like Redis, and shows where it differs on the job's page.

inputs:
  start:
    description: The command that runs your server in the foreground, with {port} for its port. Give this or target.
  target:
    description: A server that is running, such as redis://127.0.0.1:7000, or an image, as container:IMAGE.
  strictness:
    description: What counts as a failure. One of core, wording and exact, which is the default.
  known-failures:
    description: A file that lists the cases whose failure is accepted.
  args:
    description: Further arguments for `understudy check`. Quotes group words, and nothing is expanded.
  archive:
    description: The path of an archive from packaging/archive. Without it, the action builds one and caches it.

outputs:
  status:
    description: The exit status of `understudy check`. 0 if all agree, 1 for a difference, 2 if it could not run or tell.
    value: ${{ steps.check.outputs.status }}

runs:
  using: composite
  steps:
    - id: archive
      if: inputs.archive == ''
      shell: bash
      run: '"$GITHUB_ACTION_PATH/packaging/action" key'

    - id: cache
      if: inputs.archive == ''
      uses: actions/cache/restore@v4
      with:
        key: ${{ steps.archive.outputs.key }}
        path: ${{ steps.archive.outputs.path }}

    - if: inputs.archive == '' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: '"$GITHUB_ACTION_PATH/packaging/action" build'

    # Saved before the check, since actions/cache on its own saves nothing from a job that fails.
    - if: inputs.archive == '' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        key: ${{ steps.archive.outputs.key }}
        path: ${{ steps.archive.outputs.path }}

    - id: check
      shell: bash
      # Inputs go through the environment. Written into the script, they would run as shell code.
      env:
        INPUT_START: ${{ inputs.start }}
        INPUT_TARGET: ${{ inputs.target }}
        INPUT_STRICTNESS: ${{ inputs.strictness }}
        INPUT_KNOWN_FAILURES: ${{ inputs.known-failures }}
        INPUT_ARGS: ${{ inputs.args }}
        INPUT_ARCHIVE: ${{ inputs.archive }}
      run: '"$GITHUB_ACTION_PATH/packaging/action" check'
