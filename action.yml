name: whilecheck
description: Tests a compiler, an interpreter or a course project with verify, and keeps the reports.

inputs:
  args:
    description: The arguments of verify, as they would be written in bash.
    required: true
  wheel:
    description: A wheel of whilecheck to install. Without one, it is built from the action's own sources, which takes minutes.
    default: ""
  working-directory:
    description: Where verify runs.
    default: ${{ github.workspace }}
  artifact:
    description: The name under which the folders reports and regressions are uploaded. Leave it empty to upload nothing.
    default: whilecheck

runs:
  using: composite
  steps:
    - name: Install whilecheck
      shell: bash
      env:
        WHEEL: ${{ inputs.wheel }}
      run: |
        if [[ -n $WHEEL ]]; then
          PIPX_BIN_DIR="$RUNNER_TEMP/whilecheck/bin" pipx install --force "$WHEEL"
        else
          cargo install --locked --path "$GITHUB_ACTION_PATH" --root "$RUNNER_TEMP/whilecheck"
        fi
        echo "$RUNNER_TEMP/whilecheck/bin" >>"$GITHUB_PATH"
    - name: Run verify
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        ARGS: ${{ inputs.args }}
      run: eval "whilecheck ${ARGS//$'\n'/ }"
    - if: always() && inputs.artifact != ''
      uses: actions/upload-artifact@v7
      with:
        name: ${{ inputs.artifact }}
        path: |
          ${{ inputs.working-directory }}/reports
          ${{ inputs.working-directory }}/regressions
        overwrite: true
        if-no-files-found: ignore
