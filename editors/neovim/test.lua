-- Takes a property from open to proved, in Neovim. README.md says how to run it.

local MODEL = {
  'machine Countdown',
  'variables x',
  'invariants @inv1 x ∈ ℕ',
  'events',
  '  event INITIALISATION then @act1 x :∈ ℕ end',
  '  event tick where /* 😀 */ @grd1 x > 0 then @act1 x ≔ x − 1 end',
  '  event reload where @grd1 x = 0 then @act1 x :∈ ℕ end',
  'properties',
  '  @expires □◇(x = 0)',
  'end',
}
local PATIENCE = 60000

local status
vim.lsp.handlers['eventb/proofStatus'] = function(_, params) status = params end

local function await(what, condition)
  assert(vim.wait(PATIENCE, condition), 'waited in vain for ' .. what)
end

local function await_property(wanted)
  await('the property to be ' .. wanted, function()
    return status and status.done and status.components[1].properties[1].status == wanted
  end)
end

-- Puts the cursor on `text` and asks there.
local function ask(method, text)
  assert(vim.fn.search(text, 'cw') > 0)
  local params = vim.lsp.util.make_position_params(0, 'utf-16')
  params.range = { start = params.position, ['end'] = params.position }
  params.context = { diagnostics = {} }
  local _, response = next(assert(vim.lsp.buf_request_sync(0, method, params, PATIENCE)))
  return assert(response.result, method .. ' gave nothing')
end

local function story()
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.env.EVENTB_LTL_CACHE = folder .. '/.cache'
  vim.fn.writefile(MODEL, folder .. '/countdown.eventb')
  dofile(vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':h') .. '/eventb.lua')
  vim.cmd('edit ' .. vim.fn.fnameescape(folder .. '/countdown.eventb'))

  await_property('open')
  assert(vim.diagnostic.get(0)[1].message:find('expires/tick/VAR_C/DEC', 1, true))
  assert(ask('textDocument/hover', '@expires').contents.value:find('var_c(', 1, true))

  local fix = ask('textDocument/codeAction', '@expires')[1]
  vim.lsp.util.apply_workspace_edit(fix.edit, 'utf-16')
  assert(vim.fn.getline(10) == '    variant x', vim.fn.getline(10))
  await_property('proved')
  assert(#vim.diagnostic.get(0) == 0)

  vim.cmd('6substitute/x > 0/y > 0/')
  await_property('error')
  local undeclared = vim.diagnostic.get(0)[1]
  assert(vim.fn.getline(6):sub(undeclared.col + 1, undeclared.end_col) == 'y')
end

local passed, problem = pcall(story)
io.stdout:write(passed and 'passed\n' or 'failed: ' .. tostring(problem) .. '\n')
vim.cmd(passed and 'qall!' or 'cquit')
