-- Starts eventb-ltl for Event-B files. Needs Neovim 0.7 or later.

local settings = { eventb = { timeout = 5000 } }
local clients = {} -- by folder

vim.api.nvim_create_autocmd({ 'BufRead', 'BufNewFile' }, {
  pattern = { '*.eventb', '*.bumx', '*.bucx' },
  command = 'setlocal filetype=eventb commentstring=//\\ %s',
})

vim.api.nvim_create_autocmd('FileType', {
  pattern = 'eventb',
  callback = function(event)
    local folder = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(event.buf), ':p:h')
    local config = { name = 'eventb-ltl', cmd = { 'eventb-ltl', 'lsp' }, root_dir = folder, settings = settings }
    if vim.lsp.start then
      vim.lsp.start(config, { bufnr = event.buf })
      return
    end
    if not clients[folder] or vim.lsp.client_is_stopped(clients[folder]) then
      clients[folder] = vim.lsp.start_client(config)
    end
    vim.lsp.buf_attach_client(event.buf, clients[folder])
  end,
})
