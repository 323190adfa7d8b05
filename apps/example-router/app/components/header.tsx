import Typography from '@mui/material/Typography';
import { cached } from '@ssr-cache/core/react';
import type { ReactNode } from 'react';
import { SessionButton } from './session-button';
import { TopBar } from './top-bar';

const CachedBar = cached(TopBar, { name: 'TopBar', deep: true, slots: ['children'] });
const CachedButton = cached(SessionButton, { name: 'SessionButton', deep: true });

/** The name goes through a slot, so that all members share the rest. */
export function Header({ memberName }: { memberName: string | undefined }): ReactNode {
  return (
    <CachedBar>
      {memberName && <Typography>{memberName}</Typography>}
      <CachedButton isMember={memberName !== undefined} />
    </CachedBar>
  );
}
