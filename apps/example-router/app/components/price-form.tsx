import Button from '@mui/material/Button';
import Stack from '@mui/material/Stack';
import TextField from '@mui/material/TextField';
import type { ReactNode } from 'react';
import { Form } from 'react-router';

export function PriceForm(): ReactNode {
  return (
    <Stack component={Form} method="post" direction="row" spacing={2}>
      <TextField
        name="price"
        label="Price in US dollars"
        type="number"
        size="small"
        required
        slotProps={{ htmlInput: { min: 0.01, max: 10_000, step: 0.01 } }}
      />
      <Button type="submit" variant="contained">
        Change price
      </Button>
    </Stack>
  );
}
