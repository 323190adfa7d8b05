import { createTheme } from '@mui/material/styles';

export const theme = createTheme({
  palette: { primary: { main: '#a34f35' }, background: { default: '#fbf8f3' } },
  shape: { borderRadius: 8 },
  typography: { fontFamily: 'system-ui, sans-serif' },
});
