import { createContext, type ReactNode, useState } from "react";
import { createPortal } from "react-dom";
import { Button } from "../../design/button.js";
import { Dialog } from "../../design/dialog.js";

/** Closes the dialog that a form is in, if it is in one. */
export const CloseContext = createContext(() => {});

interface ActionProps {
  label: string;
  /** The dialog's heading. */
  title: string;
  /** Tells a screen reader which row's button this is. */
  subject?: string;
  variant?: "primary" | "quiet";
  children: ReactNode;
}

/** A button that opens a dialog. Its children start afresh each time. */
export function Action({ label, title, subject, variant, children }: ActionProps) {
  const [isOpen, setIsOpen] = useState(false);
  const close = () => setIsOpen(false);
  return (
    <>
      <Button
        variant={variant}
        size="small"
        aria-label={subject && `${label} ${subject}`}
        onClick={() => setIsOpen(true)}
      >
        {label}
      </Button>
      {isOpen &&
        createPortal(
          <Dialog title={title} onClose={close}>
            <CloseContext.Provider value={close}>{children}</CloseContext.Provider>
          </Dialog>,
          document.body,
        )}
    </>
  );
}
